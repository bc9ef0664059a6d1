"""Models whose rate steps down at each failure."""

from sksrgm.models.interfailure._models import (
    JelinskiMoranda,
    LittlewoodVerrall,
    MorandaGeometric,
)
