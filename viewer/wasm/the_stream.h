#pragma once

#include "aspen/fetch.h"
#include "aspen/figure.h"

namespace aspen::viewer {

// What the exports of the streaming module share, beside the decoder.
FileFetch& the_fetch();
Figure& the_figure();

/// The skinning matrices of the rig's joints, in the copy that was advanced last, at level 0.
std::vector<Affine> latest_rig_matrices();

}  // namespace aspen::viewer
