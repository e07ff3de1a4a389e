// What the host and the tessellator's shaders share. build.rs translates this file to Rust.

const uint GROUP_SIZE = 64u;
// Slots that one invocation of an allocating pass handles.
const uint BLOCK_SLOTS = 16u;
const uint MAX_ORDER = 32u;
// The most steps across a cell, and the most segments on an edge. With the sizes of pieces it
// keeps an invocation below 65,535 loop iterations, after which lavapipe leaves every loop.
const uint MAX_STEPS = 4096u;
// A piece has at most 2^n vertices, for an n of the cell's between these.
const uint CUBIC_PIECE_SHIFT = 9u;
const uint LEAST_PIECE_SHIFT = 3u;

// The index buffer starts with one pattern of grid triangles for each row length from 2 up. A
// piece that has many of them is drawn from the pattern, and writes none.
const uint PATTERN_WIDTHS = 128u;
const uint PATTERN_TRIANGLES = 1536u;
const uint LEAST_PATTERNED = 128u;

// Each class of cell has pipelines of its own. A plain cell is a whole bicubic patch with one cubic
// edge on each side. The others may be part of a patch, with any edges: of a bicubic patch, of any
// patch, or of one with attribute maps.
const uint CLASS_PLAIN = 0u;
const uint CLASS_CUBIC = 1u;
const uint CLASS_GENERAL = 2u;
const uint CLASS_DRESSED = 3u;
const uint CLASSES = 4u;

const uint BIND_HEAP = 0u;
const uint BIND_INSTANCES = 1u;
const uint BIND_SLOTS = 2u;
const uint BIND_EDGES = 3u;
const uint BIND_PLANS = 4u;
const uint BIND_STARTS = 5u;
const uint BIND_SUMS = 6u;
const uint BIND_TOTALS = 7u;
const uint BIND_PIECES = 8u;
const uint BIND_VERTICES = 9u;
const uint BIND_TRIANGLES = 10u;
const uint BIND_DRAWS = 11u;
const uint BIND_POSITIONS = 12u;
const uint BIND_ATTRIBUTES = 13u;
const uint BIND_LINES = 14u;
const uint BINDINGS = 15u;

// A cell is a run of 16-byte texels in the heap. These are their offsets from its address, and
// every reference in them counts from that address too. Its parameters are a and b.
// A box around it. The two w are its bends: see measure.comp.
const uint CELL_CENTRE = 0u;
const uint CELL_EXTENT = 1u;
// Bounds on a derivative: on each coordinate in xyz, and on its length in w.
const uint CELL_DA = 2u;
const uint CELL_DB = 3u;
const uint CELL_DAA = 4u;
const uint CELL_DAB = 5u;
const uint CELL_DBB = 6u;
// How fast the surface's u and v change with a, and then with b.
const uint CELL_SPANS = 7u;
// The KIND_ fields; where its patch is; the orders of its two curves, a byte each, or 0 for a
// whole patch; and the number of its links. The curves follow the links.
const uint CELL_INFO = 8u;
// A plain cell has a word for each side in each of these: its edge's number, where that edge's
// first control point is, and the LINK_ fields. Then comes its patch, without the orders.
const uint PLAIN_EDGES = 9u;
const uint PLAIN_CURVES = 10u;
const uint PLAIN_FIELDS = 11u;
const uint PLAIN_POINTS = 12u;
// Any other has two texels for each link, which is one edge on one side. The first holds the same
// three words, and where the spline is that takes the edge's parameter to the link's. The second
// holds the link's start and end on its side, that spline's steepest slope, and a bound on the
// edge's second derivative.
const uint CELL_LINKS = 9u;
// A patch is a texel with the two orders, a byte each, of its positions, colours, normals and
// texture coordinates; then those control nets, u fastest. A control point is a position and a
// weight, not multiplied together.

// Bit positions, and each field's width.
// 2: its class.
const int KIND_CLASS = 0;
// 1: it is a curve, with no triangles.
const int KIND_WIRE = 2;
// 4: the n of its pieces.
const int KIND_PIECE_SHIFT = 3;
// 4: which sides are a single point.
const int KIND_COLLAPSED = 7;
// 1: it counts for its edges, and is not drawn.
const int KIND_HIDDEN = 11;
// 1 each, set in a plan only: it wanted MAX_STEPS or more; its vertices are one grid.
const int KIND_CAPPED = 12;
const int KIND_REGULAR = 13; // shaders only
// 8: what its area in u and v lacks of the parallelogram of CELL_SPANS, in 256ths.
const int KIND_SPARE = 14;

// 8: the signed step between the edge's control points.
const int LINK_STRIDE = 0;
// 6 each: the orders of the edge and of the spline, which is 0 if there is none.
const int LINK_ORDER = 8;
const int LINK_SPLINE_ORDER = 14;
// 3 each: how far inside the side its normals are taken, and how far along it that of its first
// corner. Code n above 0 stands for NUDGE_UNIT 4^n.
const int LINK_INSET = 20;
const int LINK_LEAD = 23;
// 2: its side.
const int LINK_SIDE = 26;
// 1 each: it runs against its edge; it is a single point; it is on the face's outline.
const int LINK_REVERSED = 28;
const int LINK_COLLAPSED = 29;
const int LINK_OUTLINE = 30;
const float NUDGE_UNIT = 0.00012;

const uint RULE_ERROR = 0u;
const uint RULE_LENGTH = 1u;
const uint RULE_DOMAIN = 2u;

const uint JOB_IN_PIXELS = 1u;
const uint JOB_CULL = 2u;
// Coarsen a mesh that would not fit its room.
const uint JOB_COARSEN = 4u;
// Also list the lines of the faces' outlines.
const uint JOB_OUTLINES = 8u;
const uint JOB_PATTERNS = 16u;

// The push constants of every pass.
struct Job {
    mat4 to_clip;
    // Samples for each unit of u and v.
    vec2 density;
    uint rule;
    // In world units; if in pixels, at a clip w of 1.
    float tolerance;
    float nearest_w;
    // The JOB_ bits.
    uint options;
    uint vertex_room;
    uint triangle_room;
    uint first_slot;
    uint end_slot;
    uint instances;
    // Where the list of pieces of each class after the first starts.
    uvec3 piece_lists;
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

// One cell of one instance.
struct Slot {
    uint instance;
    uint address;
};

// A slot's segment counts. The steps in a and b share a word, which is 0 if it is culled.
struct Plan {
    uint steps;
    // A plain cell's sides, two to a word. For any other, their sum and 0.
    uvec2 sides;
    // The KIND_ fields, and the number of its lines from bit 16 up.
    uint kind;
};

struct Totals {
    // What the segment counts were multiplied by to fit.
    float scale;
    // 1 if a slot wanted more steps than it can have.
    uint capped;
    // The indirect dispatch that gathers again, if the mesh must be coarsened.
    uvec3 regather;
    // The rest is cleared for each batch. Indirect dispatches, and pieces, for each class:
    uvec3 groups[CLASSES];
    uint pieces[CLASSES];
    // The draws of triangles: one for each instance, then those from patterns.
    uint draws;
    uint vertices;
    uint written_triangles;
    uint lines;
    uint triangles;
    uint visible;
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

struct Attributes {
    // Red, green, blue and alpha, as 16-bit fractions.
    uvec2 colour;
    vec2 texture;
};
