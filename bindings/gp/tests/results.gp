\\ Every function against GP's own, over each kind of field.

check(holds, what) = if(!holds, error("wrong ", what, " of ", current));

\\ The orders from their definition.
lower_order(M) = my(n = #M); vecmax(concat(0, vector(max(n - 1, 0), k, matrank(M[k+1..n, 1..k]))));

\\ Each family takes a size, and a function that draws an entry.
band(n, draw) = matrix(n, n, i, j, if(i - j <= 1 && j - i <= 2, draw()));
shuffled(n, draw) = my(order = numtoperm(n, random(n!))); vecextract(band(n, draw), order, order);
full(m, n, draw) = matrix(m, n, i, j, draw());
semiseparable(n, draw) = full(n, 2, draw) * full(2, n, draw) + band(n, draw);
singular(n, draw) = my(M = band(n, draw)); M[, 1] = M[, n]; M;
low_rank(n, draw) = full(n, 2, draw) * full(2, n, draw);
wide(n, draw) = band(n + 3, draw)[1..n, ];
tall(n, draw) = full(n + 2, n, draw);

\\ one is the 1 of the field, and results must have its type.
compare(M, draw, one) =
{
  my([m, n] = matsize(M), F = M * one, rank = matrank(F), kernel = qsker(M));
  current = M;
  check(qsrank(M) === rank, "rank");
  check(#kernel == n - rank && matrank(kernel) == #kernel, "nullity");
  if(#kernel, check(F * kernel == 0 && kernel === kernel * one, "kernel"));

  my(B = F * full(n, 2, draw), X = qssolve(M, B));
  check(F * X == B && X === X * one, "solution");
  check(qssolve(M, B[, 2]) === X[, 2], "solution for a vector");
  if(m != n, return);

  if(rank == n, check(X == matsolve(F, B), "only solution"));
  \\ Over a large ffgen(p), the zero that matdet gives is unequal to the field's. So this takes a difference.
  my(det = qsdet(M));
  check(det - matdet(F) == 0 && det === det * one, "determinant");
  check(qscharpoly(M) === charpoly(F) * one, "characteristic polynomial");
  check(qsorders(M) === [lower_order(F), lower_order(F~)], "orders");
  \\ GP's own powers of larger matrices are slow.
  if(n > 5, return);

  check(qsminpoly(M) == minpoly(F), "minimal polynomial");
  foreach(if(rank == n, [-14, 0, 55], [0, 55]), N, check(qspower(M, N, B) == F^N * B, "power"));
}

\\ The zeros outside a band stay plain integers, as in the matrices that users write.
over(draw, one) =
{
  foreach([band, shuffled, semiseparable, singular, low_rank, wide, tall], family,
    foreach([1, 2, 5, 18], n, compare(family(n, draw), draw, one)));
}

setrand(1);
over(() -> random(19) - 9, 1);
over(() -> random(2^131) - 2^130, 1);
over(() -> (random(19) - 9) / (1 + random(6)), 1);
foreach([2, 3, 65521, 2^64 - 59, 2^64 + 13, 2^127 - 1], p, over(() -> Mod(random(p), p), Mod(1, p)));
{
  my(sizes = [2, 7, 2^89 - 1, 2^8, 2^64, 3^5, 3^40, (2^32 - 5)^2]);
  foreach(sizes, q, my(g = ffgen(q, 't)); over(() -> random(g), g^0));
}
\\ A defining polynomial that is not monic.
g = ffgen(Mod(2, 5) * ('t^2 + 2)); over(() -> random(g), g^0);

\\ Integers, fractions and Mod are constants of a finite field, whatever their size.
g = ffgen(7^3, 't); compare([g, 10, -1; 2/3, Mod(5, 7), 7^30 + 1; 0, -8, g^2], () -> random(g), g^0);
foreach([101, 2^89 - 1], p, compare([Mod(3, p), -2^100; 1/3, p], () -> Mod(random(p), p), Mod(1, p)));
compare([2^70 / 3^50, -2^64; 2^64 - 1, -1 / 2^64], () -> random(9), 1);

\\ Factors of every kind: small, repeated, high powers, and long primes.
scaled(M) = M * matdiagonal(vector(#M, k, [1, 1, 2, 6, 3^50, 2^89 - 1][1 + random(6)]));

over_integers(M, draw) =
{
  my([m, n] = matsize(M));
  current = M;
  check(qssnf(M) === matsnf(M), "Smith form");
  foreach([0, 1, 6, 2^64, 3^50 * (2^89 - 1)], D, foreach([M * full(n, 1, draw), full(m, 1, draw)], B,
    my(X = iferr(qssolvemod(M, D, B[, 1]), E, 0, errname(E) == "e_DOMAIN"));
    check((type(X) == "t_COL") == (type(matsolvemod(M, D, B[, 1])) == "t_COL"), "consistency");
    if(type(X) != "t_COL", next);
    check(denominator(X) == 1 && if(D, (M * X - B[, 1]) % D, M * X - B[, 1]) == 0, "integer solution");
    if(D, check(Mod(M, D) * qssolve(Mod(M, D), B) == B, "solution modulo a composite"))));
  if(m != n || n > 5, return);
  foreach([26, 2^64, 2^128 + 1], D,
    check(qsdet(Mod(M, D)) === Mod(matdet(M), D), "determinant modulo a composite");
    check(qscharpoly(Mod(M, D)) === charpoly(M) * Mod(1, D), "polynomial modulo a composite"));
}
{
  my(draw = () -> random(7) - 3);
  foreach([band, shuffled, semiseparable, singular, low_rank, wide, tall], family,
    foreach([1, 2, 5, 18], n, my(M = family(n, draw)); foreach([M, scaled(M), scaled(M~)~], A, over_integers(A, draw))));
}

current = "a sandpile";
G = matrix(144, 144, i, j, 4 * (i == j) - (abs(i - j) == 12 || (abs(i - j) == 1 && min(i, j) % 12)));
check(qssnf(G) === matsnf(G), "Smith form");

current = "a small case";
check(qssnf([;]) === [] && qsminpoly([;]) == 1 && qsminpoly(matid(3), 'y) === 'y - 1, "invariants");
check(qspower([1, 1; 0, 1], -10^30, [0, 1]~) === [-10^30, 1]~, "unipotent power");
check(qssolve([1, 2; 3, 4], [Mod(1, 7), 0]~) === matsolve([1, 2; 3, 4], [Mod(1, 7), 0]~), "field from B");
check(qscharpoly([1, 2; 3, 4], 'y) === charpoly([1, 2; 3, 4], 'y), "variable");
check(qsker([2, 3; 4, 6]) === matker([2, 3; 4, 6]), "integer kernel");
check(qsdet([;]) === 1 && qsrank([;]) === 0 && qscharpoly([;]) == 1, "empty matrix");
check(qsorders([;]) === [0, 0] && qsker([;]) === [;] && qssolve([;], []~) === []~, "empty matrix");
check(qsker(matrix(0, 2)) == matid(2) && qssolve(matid(2), [;]) === [;], "empty side");
check(qsrank(matrix(3, 4)) === 0 && qscharpoly(matrix(3, 3)) === 'x^3, "zero matrix");

bands = vector(8, k, band(30, () -> random(100)));
check(parapply(qsdet, bands) === apply(matdet, bands), "determinants in threads");

print("passed");
