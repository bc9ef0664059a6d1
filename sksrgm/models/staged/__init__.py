"""Models on a base curve, with their clock and segmentation code."""

from sksrgm.models.staged._change_point import ChangePoint
from sksrgm.models.staged._covariate_model import CovariateModel
from sksrgm.models.staged._multi_stage import MultiStage
from sksrgm.models.staged._wrapping import base_curve, merged_settings, time_column_of_either
