/* A full grid for sudoku.l to check. One digit in it is wrong. */

given(1, 1, 9).
given(1, 2, 8).
given(1, 3, 3).
given(1, 4, 2).
given(1, 5, 6).
given(1, 6, 4).
given(1, 7, 1).
given(1, 8, 7).
given(1, 9, 5).

given(2, 1, 1).
given(2, 2, 7).
given(2, 3, 5).
given(2, 4, 3).
given(2, 5, 8).
given(2, 6, 9).
given(2, 7, 4).
given(2, 8, 6).
given(2, 9, 2).

given(3, 1, 4).
given(3, 2, 6).
given(3, 3, 2).
given(3, 4, 5).
given(3, 5, 7).
given(3, 6, 1).
given(3, 7, 9).
given(3, 8, 8).
given(3, 9, 3).

given(4, 1, 7).
given(4, 2, 2).
given(4, 3, 1).
given(4, 4, 9).
given(4, 5, 5).
given(4, 6, 8).
given(4, 7, 6).
given(4, 8, 3).
given(4, 9, 4).

given(5, 1, 6).
given(5, 2, 3).
given(5, 3, 4).
given(5, 4, 1).
given(5, 5, 5).
given(5, 6, 7).
given(5, 7, 8).
given(5, 8, 5).
given(5, 9, 9).

given(6, 1, 8).
given(6, 2, 5).
given(6, 3, 9).
given(6, 4, 4).
given(6, 5, 3).
given(6, 6, 6).
given(6, 7, 7).
given(6, 8, 2).
given(6, 9, 1).

given(7, 1, 3).
given(7, 2, 9).
given(7, 3, 6).
given(7, 4, 7).
given(7, 5, 4).
given(7, 6, 2).
given(7, 7, 5).
given(7, 8, 1).
given(7, 9, 8).

given(8, 1, 5).
given(8, 2, 1).
given(8, 3, 8).
given(8, 4, 6).
given(8, 5, 9).
given(8, 6, 3).
given(8, 7, 2).
given(8, 8, 4).
given(8, 9, 7).

given(9, 1, 2).
given(9, 2, 4).
given(9, 3, 7).
given(9, 4, 8).
given(9, 5, 1).
given(9, 6, 5).
given(9, 7, 3).
given(9, 8, 9).
given(9, 9, 6).
