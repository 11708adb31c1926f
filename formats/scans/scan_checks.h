#pragma once

#include "formats/scans/cylinders.h"

// Faults of a whole scan, which must be found before its gaps are taken for the usual small ones.

namespace aspen {

/// Throws Error if the coordinates were rounded more coarsely than the cylinders are long.
void check_rounding(const Scan& scan);

/// Notes a few rows whose parents were pruned away, and throws Error for many.
void check_orphans(const Scan& scan, Notes& notes);

/// Turns the cylinders round, with a note, if they run from their tips to their parents.
void point_outward(Scan& scan, Notes& notes);

/// Throws Error if most cylinders start far from their parents, or one does by metres. `unit` is in metres.
void check_parents_are_near(const Scan& scan, double unit);

}  // namespace aspen
