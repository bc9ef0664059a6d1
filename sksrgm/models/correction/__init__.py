"""The model of both the finding and the fixing of faults."""

from sksrgm.models.correction._estimator import DetectionCorrection, totals_at
