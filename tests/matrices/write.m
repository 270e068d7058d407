% Writes Octave's files of this folder. A is the matrix that tests/io/test_matrices.c expects.
A = zeros(4, 10);
for i = 1:4
  A(i, [i, i + 3, i + 6]) = [-1000 * i / 7, 300 / (i + 10), 50];
end
H = diag([1/3, 2/3, 1]);
S = sparse(A);
F = single(A);
K = int32([1 2 3; 4 5 6]);
P = eye(3)(:, [2 3 1]);
Z = [1 + 2i, 3];
N = zeros(2, 2, 2);
range = 1:0.25:3;
tenths = 0.1:0.1:0.7;
title = 'text';
save_header_format_string('# Created by Octave');

function write(name, text)
  file = fopen(name, 'w');
  fputs(file, text);
  fclose(file);
end

save -text octave-range.txt range
save -text octave-sparse.txt S
save -text octave-single.txt F
save -text octave-diagonal.txt H
save -text octave-all.txt A S F H K P Z N range tenths title
save -binary octave-all.bin A S F H K P Z N range tenths title
save -v7 octave-v7.mat A S F H K Z N title
save -v4 octave-v4.mat A S
save -ascii octave-ascii.txt A
write('octave-display.txt', evalc('A'));
write('octave-display-sparse.txt', evalc('S'));
write('octave-display-diagonal.txt', evalc('H'));
fixed_point_format(true);
write('octave-display-scaled.txt', evalc('A'));
