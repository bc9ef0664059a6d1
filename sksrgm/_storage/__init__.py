"""What lets an object that one release stored open in every later one.

A stored object names public modules only, and its state is plain data with a format number.
"""

from sksrgm._storage._formats import Stored
from sksrgm._storage._moved_modules import OldObject, answer_for_moved_modules
from sksrgm._storage._public_names import publish, store_under
