// Writes each instance's indirect draws, and the indirect dispatches of the evaluating passes.
#include "common.glsl"

layout(local_size_x = GROUP_SIZE) in;

// The triangles and lines before a block.
uvec2 before(uint block) {
    return block < job.blocks ? sums[block].yz : uvec2(totals.written_triangles, totals.lines);
}

void main() {
    uint index = invocation();
    if (index < LISTS) totals.groups[index] = groups_for((totals.pieces[index].y - totals.pieces[index].x) * LANES);
    if (index >= job.instances) return;
    uvec2 first = before(instances[index].first_block), count = before(instances[index].end_block) - first;
    bool sparse = option(JOB_SPARSE);
    uvec2 place = uvec2(index);
    if (sparse && count.x > 0u) place.x = atomicAdd(totals.draws, 1u);
    if (sparse && count.y > 0u) place.y = atomicAdd(totals.line_draws, 1u);
    first.x += PATTERN_WIDTHS * PATTERN_TRIANGLES;
    if (!sparse || count.x > 0u) draws[job.instances + place.x] = Draw(3u * count.x, min(count.x, 1u), 3u * first.x, 0, index);
    if (!sparse || count.y > 0u) draws[place.y] = Draw(2u * count.y, min(count.y, 1u), 2u * first.y, 0, index);
}
