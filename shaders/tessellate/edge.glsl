// Points on edges. Each comes from the edge's one set of control points, in the edge's direction,
// through `precise` arithmetic, so every cell on that edge gets the same bits.

vec3 cubic_edge_at(vec4 a, vec4 b, vec4 c, vec4 d, uint step, uint steps) {
    precise float t = float(step) / float(steps), s = 1.0 - t;
    precise vec4 share = vec4(s * s * s * a.w, 3.0 * s * s * t * b.w, 3.0 * s * t * t * c.w, t * t * t * d.w);
    precise vec3 offset = share.y * (b.xyz - a.xyz) + share.z * (c.xyz - a.xyz) + share.w * (d.xyz - a.xyz);
    precise vec3 point = a.xyz + offset * (1.0 / (share.x + share.y + share.z + share.w));
    return step == 0u ? a.xyz : step == steps ? d.xyz : point;
}

// Where a derivative vanishes on a side, the normal is its limit from inside.
float nudge(uint fields, int position) {
    uint code = field(fields, position, 3);
    return code == 0u ? 0.0 : NUDGE_UNIT * float(1u << 2u * code);
}

// The parameter of a link's vertex. Each vertex at a cone's tip serves the triangle that follows it.
float along_link(uint fields, uint i, uint steps) {
    return (float(i) + 0.5 * float(field(fields, LINK_COLLAPSED, 1))) / float(steps);
}
