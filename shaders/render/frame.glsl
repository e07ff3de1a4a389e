#include "layout.glsl"

layout(binding = 0, scalar) uniform FrameBlock { Frame frame; };
