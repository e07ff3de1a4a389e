// All that an evaluation kernel needs. docs/kernels.md describes it.
#include "piece.glsl"
#include "cell.glsl"
