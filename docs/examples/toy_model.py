"""A toy model that shows the command interface: CSV on stdin, one density per row on stdout. It is not physics."""

import csv
import math
import sys

print("density (g/cm3)")
for row in csv.DictReader(sys.stdin):
    scale_height_km = 30 + 0.2 * float(row["f107_81_trailing"]) + 1.5 * float(row["kp_3h"])
    daylight = 1 + 0.4 * math.cos((float(row["local_time_h"]) - 14) * math.pi / 12)
    print(2e-15 * daylight * math.exp((400 - float(row["altitude_km"])) / scale_height_km))
