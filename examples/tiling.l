/* Tiles a rectangle with squares that all differ in size. The four models mirror one another.
   l2asp solve examples/tiling.l --show corner */

const width = 33.
const height = 32.

type side = {1, 4, 7, 8, 9, 10, 14, 15, 18}.
type column = {0..width - 1}.
type row = {0..height - 1}.

// Each square has one place, inside the rectangle.
maybe left(side S, column X) if X + S <= width.
maybe top(side S, row Y) if Y + S <= height.
|{left(S, column X)}| = 1 for every side S.
|{top(S, row Y)}| = 1 for every side S.
corner(side S, column X, row Y) if left(S, X) and top(S, Y).

// Each cell lies under one square.
over_column(side S, column X) if left(S, column L) and L <= X < L + S.
over_row(side S, row Y) if top(S, row T) and T <= Y < T + S.
covers(side S, column X, row Y) if over_column(S, X) and over_row(S, Y).
|{covers(side S, X, Y)}| = 1 for every column X, row Y.
