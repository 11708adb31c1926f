#pragma once

#include <cstddef>

#include "codec/skeleton.h"

namespace aspen {

/// Scanners barely see the top of a crown, and fit it with wood too thin to carry what grows from it, which
/// any wind would fold over. This thickens such wood, and returns at how many points. A stem that is slender
/// from its base is believed instead, and gets stiffer wood and fewer leaves. The plant must be in metres.
std::size_t strengthen_weak_wood(Skeleton& skeleton);

}  // namespace aspen
