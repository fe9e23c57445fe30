"""ICC v4 profiles: for an RGB device, and for viewing a plate through a look."""

from lutbake.analysis.icc.look import bake_icc as bake_icc
from lutbake.analysis.icc.profile import write_device_profile as write_device_profile
