"""The release check: a team's exit criteria, judged bug by bug."""

from sksrgm.report._check._config import load_config
from sksrgm.report._check._result import ReleaseCheck
from sksrgm.report._check._run import check_release, run_check
from sksrgm.report._check._starter import starter_config
