// What the host and the tessellator's shaders share. build.rs translates this file to Rust.

const uint GROUP_SIZE = 64u;
// Slots that one invocation of an allocating pass handles.
const uint BLOCK_SLOTS = 16u;
const uint MAX_ORDER = 32u;
// The most segments on one side of a patch. With the sizes of pieces it keeps an invocation below
// 65,535 loop iterations, after which lavapipe leaves every loop.
const uint MAX_STEPS = 4096u;
const uint CUBIC_PIECE_TRIANGLES = 1024u;
const uint GENERAL_PIECE_TRIANGLES = 128u;

const uint BIND_HEAP = 0u;
const uint BIND_INSTANCES = 1u;
const uint BIND_SLOTS = 2u;
const uint BIND_EDGES = 3u;
const uint BIND_PLANS = 4u;
const uint BIND_SUMS = 5u;
const uint BIND_TOTALS = 6u;
const uint BIND_PIECES = 7u;
const uint BIND_VERTICES = 8u;
const uint BIND_TRIANGLES = 9u;
const uint BIND_DRAWS = 10u;
const uint BINDINGS = 11u;

// A patch is a run of 16-byte texels in the heap. These are their offsets from its address.
// The box of its control points; the two w are the lengths of its knot spans.
const uint PATCH_CENTRE = 0u;
const uint PATCH_EXTENT = 1u;
// Bounds on a derivative: on each coordinate in xyz, and on its length in w.
const uint PATCH_DU = 2u;
const uint PATCH_DV = 3u;
const uint PATCH_DUU = 4u;
const uint PATCH_DUV = 5u;
const uint PATCH_DVV = 6u;
// One word for each side: the number of its edge in the shape;
const uint PATCH_EDGES = 7u;
// where that edge's first control point is, from this patch's address;
const uint PATCH_CURVES = 8u;
// the SIDE_ fields below;
const uint PATCH_SIDES = 9u;
// and k, where the edge's point at t is the side's at t k / (1 - t + t k).
const uint PATCH_WARPS = 10u;
// Control points, u fastest: a position and a weight, not multiplied together.
const uint PATCH_POINTS = 11u;

// Bit positions. The first three fields take 8 bits: the signed step between the edge's control
// points, the edge's order, and the patch's order along the side.
const int SIDE_STRIDE = 0;
const int SIDE_EDGE_ORDER = 8;
const int SIDE_ORDER = 16;
// 3 bits each: how far inside the side its normals are taken, and how far along it that of its
// first corner. Code n above 0 stands for NUDGE_UNIT 4^n.
const int SIDE_INSET = 24;
const int SIDE_LEAD = 27;
// 1 bit each: the side runs against its edge; the side is a single point.
const int SIDE_REVERSED = 30;
const int SIDE_COLLAPSED = 31;
const float NUDGE_UNIT = 0.00012;

// Marks the address, or the steps, of a patch that is not bicubic.
const uint GENERAL_BIT = 0x80000000u;

const uint RULE_ERROR = 0u;
const uint RULE_LENGTH = 1u;
const uint RULE_DOMAIN = 2u;

// The push constants of every pass.
struct Job {
    mat4 to_clip;
    // Samples for each unit of u and v.
    vec2 density;
    uint rule;
    // In world units; if `in_pixels`, at a clip w of 1.
    float tolerance;
    uint in_pixels;
    float nearest_w;
    uint cull;
    // Whether to coarsen a mesh that would not fit in the room below.
    uint coarsen;
    uint vertex_room;
    uint triangle_room;
    uint first_slot;
    uint end_slot;
    uint instances;
};

// A placed shape.
struct Instance {
    vec4 to_world[3];
    // The most that `to_world` stretches each axis.
    vec3 stretch;
    // What rounding and sewing may add to the error, in world units.
    float slop;
    uint first_edge;
    uint first_slot;
    uint end_slot;
    uint unused;
};

// One patch of one instance.
struct Slot {
    uint instance;
    uint address;
};

// A slot's segment counts, two to a word: u and v, which are 0 if it is culled, and its sides.
struct Plan {
    uint steps;
    uvec2 sides;
    uint first_triangle;
};

// An equal share of one slot's vertices and triangles.
struct Piece {
    Plan plan;
    uint address;
    uint first_vertex;
    uint index;
    uint count;
};

struct Totals {
    // Indirect dispatches, and the numbers of pieces: bicubic first, then general.
    uvec3 groups[2];
    uvec2 pieces;
    uint vertices;
    uint triangles;
    uint visible;
    // Slots that wanted MAX_STEPS or more.
    uint capped;
    // What the segment counts were multiplied by to fit.
    float scale;
};

// A VkDrawIndexedIndirectCommand.
struct Draw {
    uint index_count;
    uint instance_count;
    uint first_index;
    int vertex_offset;
    uint first_instance;
};

struct Vertex {
    vec3 position;
    // Octahedral, as two signed 16-bit fractions.
    uint normal;
};
