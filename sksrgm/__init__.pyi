# What __init__.py loads on first use, spelled out for type checkers and editors.
from sksrgm import datasets as datasets
from sksrgm import diagnostics as diagnostics
from sksrgm import fitting as fitting
from sksrgm import io as io
from sksrgm import metrics as metrics
from sksrgm import model_selection as model_selection
from sksrgm import models as models
from sksrgm import optimizers as optimizers
from sksrgm import planning as planning
from sksrgm import plotting as plotting
from sksrgm import preprocessing as preprocessing
from sksrgm import report as report
from sksrgm import trend as trend
from sksrgm.models import *  # noqa: F403

__version__: str
