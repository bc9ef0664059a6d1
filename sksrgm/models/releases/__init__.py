"""`MultiRelease`: earlier releases lined up on their ship days, and the futures that they give."""

from sksrgm.models.releases._estimator import MultiRelease, fit_release_forecaster, releases_of
from sksrgm.models.releases._release import Release
