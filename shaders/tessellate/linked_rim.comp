// The rim alone, for the kernels that make only inner vertices.
#include "linked_rim.glsl"

void main() {
    Piece piece;
    if (load_piece(piece)) make_rim(piece);
}
