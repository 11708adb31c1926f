#pragma once

// Include this before Highway. The kernels keep vectors in structs and arrays, which needs a width that is
// known at compile time. Arm's SVE and RISC-V's vectors have none, so those processors take NEON or plain
// code.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
