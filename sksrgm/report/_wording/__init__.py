"""Findings in plain words. Nothing is computed from the log here."""

from sksrgm.report._wording._answers import answers
from sksrgm.report._wording._caveats import cautions
from sksrgm.report._wording._doubts import causes, cures, named_keys, silence_doubt
from sksrgm.report._wording._gate import gate_reason
from sksrgm.report._wording._groups import group_legend, group_table
from sksrgm.report._wording._phrases import (
    counted,
    exact_percent,
    extent,
    listed,
    name_of,
    number,
    overview,
    percent,
    percent_beside,
    provenance,
    span,
    still_open,
    unit_of,
)
from sksrgm.report._wording._pictures import captions
