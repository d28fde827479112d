\\ Bad input raises the error that GP's own functions would, and the session goes on.

raises(name, text, f) =
{
  my(outcome = iferr(f(), E, E));
  if(type(outcome) != "t_ERROR", error(f, " gives ", outcome));
  if(errname(outcome) != name || #strsplit(Str(outcome), text) < 2, error(f, " raises ", outcome));
}

{
  foreach([qsdet, qsrank, qsker, qscharpoly, qsminpoly, qsorders, M -> qssolve(M, [1, 1]~)], f,
    raises("e_TYPE", "t_VEC", () -> f([1, 2]));
    raises("e_TYPE", "t_INT", () -> f(3));
    raises("e_TYPE", "t_REAL", () -> f([1, 0.; 0, 1]));
    raises("e_TYPE", "t_POL", () -> f([1, 'x; 0, 1]));
    raises("e_TYPE", "t_POLMOD", () -> f([1, Mod('x, 'x^2 + 1); 0, 1]));
    raises("e_MODULUS", "7", () -> f([Mod(1, 5), 0; 0, Mod(1, 7)]));
    raises("e_MODULUS", "7", () -> f([ffgen(25), 0; 0, Mod(1, 7)]));
    raises("e_MODULUS", "t^3", () -> f([ffgen(25, 't), 0; 0, ffgen(125, 't)]));
    raises("e_INV", "7", () -> f([Mod(1, 7), 1/7; 0, 1]));
    raises("e_INV", Str(2^89 - 1), () -> f([Mod(1, 2^89 - 1), 1 / (2^89 - 1); 0, 1]));
    raises("e_IMPL", "2^64", () -> f(matid(2) * ffgen(2^65)));
    raises("e_MISC", "bits", () -> f(Mod(matid(2), 2^19937 - 1))));
}
{
  foreach([qsrank, qsker, qsminpoly, qsorders, M -> qspower(M, 2, [1, 1]~)], f,
    raises("e_PRIME", "qssolve take any modulus", () -> f(Mod([1, 2; 3, 4], 91)));
    foreach([1, 91, 2^128 + 1], m, raises("e_PRIME", Str(m), () -> f(Mod([1, 2; 3, 4], m)))));
}
raises("e_INV", "6", () -> qsdet([Mod(1, 6), 1/2; 0, 1]));
raises("e_DOMAIN", "not in the image", () -> qssolve(Mod([2, 0; 0, 1], 6), [1, 3]~));
raises("e_DOMAIN", "not in the image", () -> qssolvemod(Mat([2, 4]), 0, [1]~));
raises("e_TYPE", "t_FRAC", () -> qssnf([1, 1/2; 0, 1]));
raises("e_TYPE", "t_INTMOD", () -> qssnf(Mod(matid(2), 5)));
raises("e_TYPE", "t_VEC", () -> qssolvemod(matid(2), 6, [1, 2]));
raises("e_TYPE", "t_COL", () -> qssolvemod(matid(2), [6, 6]~, [1, 2]~));
raises("e_TYPE", "t_FRAC", () -> qspower(matid(2), 1/2, [1, 2]~));
raises("e_INV", "qspower", () -> qspower([1, 2; 2, 4], -1, [1, 2]~));
raises("e_MEM", "", () -> qspower([1, 1; 1, 0], 10^18, [1, 0]~));
foreach([qsdet, qscharpoly, qsminpoly, qsorders], f, raises("e_DIM", "qs", () -> f([1, 2, 3; 4, 5, 6])));
raises("e_DIM", "qssolve", () -> qssolve(matid(2), [1, 2, 3]~));
raises("e_TYPE", "qssolve", () -> qssolve(matid(2), [1, 2]));
raises("e_TYPE", "t_REAL", () -> qssolve(matid(2), [1, 2.5]~));
raises("e_MODULUS", "qssolve", () -> qssolve(Mod(matid(2), 5), Mod([1, 2]~, 7)));
raises("e_DOMAIN", "not in the image", () -> qssolve([1, 2; 2, 4], [1, 3]~));

\\ A kernel of four million entries does not fit GP's stack.
raises("e_STACK", "", () -> qsker(matrix(1, 2000)));

\\ This would take many minutes.
slow = matrix(150, 150, i, j, random(2^1000));
raises("e_ALARM", "", () -> alarm(1); qscharpoly(slow));

if(qsdet([1, 2; 3, 4]) === -2, print("passed"));
