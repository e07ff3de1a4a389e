// For each side of a plain cell, the index of its first vertex and the step to its next.
void rim_layout(Plan plan, uint first, out uvec4 firsts, out uvec4 strides) {
    uvec4 counts = sides_of(plan);
    uint width = counts.x + 1u, top = width * counts.y;
    bool regular = flag(plan.kind, KIND_REGULAR);
    firsts = first + (regular ? uvec4(0u, counts.x, top + counts.x, top)
                              : uvec4(0u, counts.x, counts.x + counts.y, sum(counts) - counts.w));
    strides = regular ? uvec4(1u, width, -1, -width) : uvec4(1u);
}
