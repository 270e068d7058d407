% Run by tests/program/test_languages.c, from the top of the repository.
addpath('verify/matlab');

function assert_raises(identifier, part, varargin)
    try
        sbpcert(varargin{:});
    catch failure
        assert(failure.identifier, identifier);
        assert(isempty(part) || ~isempty(strfind(failure.message, part)), failure.message);
        return
    end
    error('no error for %s', part);
end

m = sbpcert('matrices', 'mn2004-4', 'nodes', 24, 'interval', [0 0.7]);
assert(m.D2 * m.x .^ 3, 6 * m.x, 1e-10);

parts = {'H', full(diag(m.H)), 'D1', full(m.D1), 'D2', m.D2, 'Db', m.Db([1 end], :)};
r = sbpcert('check', parts{:}, 'interval', [0 0.7]);
assert(r.verdict, 'certified');
assert(r.holds && r.degrees.d1 == 2);
r = sbpcert('penalties', parts{:}, 'nodes', 8, 'sat', {'br2', 'ldg'}, 'tight', true);
assert(r.sats.ldg.T1, '538438/135051');
sbpcert('assert', 'H', single(full(m.H)), 'D1', single(full(m.D1)));

u = sbpcert('matrices', 'm2017-4', 'nodes', 24);
sbpcert('assert', 'H', u.H, 'Dp', u.Dp, 'Dm', u.Dm);

% Text stays text in the shell.
name = 'it''s $HOME; "λ"';
r = sbpcert('check', sbpcert('import', parts{:}, 'name', name), 'wide', false);
assert(r.operator, name);

r = sbpcert('penalties', 'm2012-2', 'lambda', [1 2 3 4 5]);
assert(r.lambda, 'nodal');
r = sbpcert('stability', 'mn2004-2', 'penalty_scale', 0.1);
assert(~r.holds && strcmp(r.penalty_scale, '1/10'));
r = sbpcert('stability', 'm2017-4', 'velocity', -1, 'lambda', 0, 'time_step', true);
assert(r.holds && strcmp(r.velocity, '-1') && isfield(r.time_step, 'rk3'));
r = sbpcert('stability', 'mn2004-4', 'wave', true, 'growth', -3);
assert(~r.holds && r.wave && r.mode_peak > 8);
r = sbpcert('converge', 'mn2004-2', 'elements', [1 2]);
assert([r.runs.elements], [1 2]);
assert(numel(sbpcert('list')) > 20);
assert(~isempty(strfind(evalc('sbpcert(''check'', ''lg-2'')'), 'certified: lg-2')));

wrong = m.D1;
wrong(1, 2) = -wrong(1, 2);
wrong(end, end - 1) = -wrong(end, end - 1);
assert_raises('sbpcert:refuted', '59/34', 'assert', 'H', m.H, 'D1', wrong, 'degree', 2);
assert_raises('sbpcert:input', 'no such file', 'check', 'absent');
assert_raises('sbpcert:input', '--nodes', 'check', 'mn2004-4', 'nodse', 8);
assert_raises('sbpcert:input', 'real', 'check', 'H', 1i * m.H, 'D1', m.D1);
assert_raises('sbpcert:input', 'names and values', 'check', m.H, m.D1);

[~, script] = system([getenv('SBPCERT') ' show mn2004-4 --nodes 24 --interval 0 0.7 --format matlab']);
eval(script);
assert(isequal(D2, m.D2) && isequal(H, m.H));

r = sbpcert('check', parts{:});
assert(~isempty(strfind(r.remarks, 'spacing')));
r = sbpcert('import', 'H', m.H, 'D1', wrong, 'degree', 2);
assert(~r.holds && ~isempty(r.file));

% A program that does not start, or stops without a word, gives no verdict.
program = getenv('SBPCERT');
fake = [tempname() '.sh'];
setenv('SBPCERT', fake);
assert_raises('sbpcert:program', 'does not start', 'assert', 'mn2004-4');
named = ['[ "$1" != --version ] || exec ' program ' --version; '];
for body = {'echo "version GLIBCXX not found" >&2; exit 1', 'exit 0', [named 'exit 1'], ...
            [named 'exit 0'], [named 'echo report; kill -9 $$']}
    file = fopen(fake, 'w');
    fprintf(file, '#!/bin/sh\n%s\n', body{1});
    fclose(file);
    system(['chmod +x ' fake]);
    assert_raises('sbpcert:program', '', 'assert', 'tests/cases/two-typos.sbp');
end
delete(fake);
setenv('SBPCERT', program);

% A rule on a triangle, and the operator that is built on it.
rule = dlmread('tests/simplex/rules/hicken-2.csv');
r = sbpcert('simplex', 'rule', rule, 'matrices', true);
assert(r.holds && r.degrees.quadrature == 4 && str2double(r.distance) < 1e-14);
m = r.matrices;
assert(norm(m.Qx * m.x(:, 1) - m.H) < 1e-15);
operator = {'x', m.x, 'H', diag(m.H), 'Qy', m.Qy, 'xf', m.xf, 'B', m.B, 'R', sparse(m.R)};
assert(sbpcert('simplex', operator{:}, 'Qx', m.Qx).holds);
m.Qx(2, 5) = 1;
r = sbpcert('simplex', operator{:}, 'Qx', m.Qx);
assert(~r.holds && r.suspects.row == 2 && r.suspects.column == 5);
r = sbpcert('simplex', 'rule', [1 1 1; 4 1 1; 1 3 1], 'vertices', [1 1; 4 1; 1 3], 'matrices', true);
assert(strcmp(r.verdict, 'certified'));
r = sbpcert('simplex', 'from', 'tests/simplex/tri-diage-1-exact', 'matrices', true);
assert(r.matrices.H(7) == 9 / 40);
assert_raises('sbpcert:input', 'degenerate', 'simplex', 'rule', rule, 'vertices', [0 0; 1 1; 2 2]);

% The host's library path has a GMP that cannot be loaded.
libraries = tempname();
mkdir(libraries);
fclose(fopen(fullfile(libraries, 'libgmp.so.10'), 'w'));
before = getenv('LD_LIBRARY_PATH');
setenv('LD_LIBRARY_PATH', libraries);
assert_raises('sbpcert:refuted', 'refuted', 'assert', 'tests/cases/two-typos.sbp');
setenv('LD_LIBRARY_PATH', before);
delete(fullfile(libraries, 'libgmp.so.10'));
rmdir(libraries);

% A solver's own scheme: second differences with zeros outside, and then with growth at node 7.
H = ones(20, 1);
L = spdiags(ones(20, 1) * [1 -2 1], -1:1, 20, 20);
r = sbpcert('stability', 'H', H, 'L', L, 'time_step', true, 'wave', true);
assert(r.holds && r.rounded && isfield(r.time_step, 'leapfrog'));
assert(str2double(r.growth_rate), 2 * cos(pi / 21) - 2, 1e-9);
sbpcert('assert', 'H', 2, 'L', -1);
L(7, 7) = 3;
assert_raises('sbpcert:refuted', 'at x = 0.7', 'assert', 'H', H, 'L', L, 'x', (1:20) / 10);
assert_raises('sbpcert:input', 'finite', 'stability', 'H', H, 'L', NaN(20));
file = tempname();
save('-text', file, 'H', 'L');
r = sbpcert('stability', 'from', file);
assert(~r.holds && r.mode_peak == 7);
m = sbpcert('matrices', 'mn2004-2', 'nodes', 12);
save('-text', file, '-struct', 'm', 'H', 'D1', 'D2', 'Db');
r = sbpcert('stability', 'from', file);
assert(r.holds && r.elements == 2);
delete(file);

% A pair between two grids.
m = sbpcert('matrices', 'cell-4', 'nodes', 24);
r = sbpcert('check', 'H', m.H, 'x', m.x, 'Hs', m.Hs, 'xs', m.xs, 'Rs', m.Rs, 'grad', m.grad, 'div', m.div);
assert(r.holds && r.degrees.grad == 2 && isequal(size(m.xs), [23 1]));

% The end rows, and the way back in.
for name = {'mn2004-4', 'lg-4', 'dz2015-hgt-4', 'm2014-4', 'm2017-4'}
    m = sbpcert('matrices', name{1}, 'interval', [1 3]);
    assert([m.R_left; m.R_right; m.Db_left; m.Db_right] * m.x .^ 2, [1; 9; 2; 6], 1e-9);
    sbpcert('assert', m);
    sbpcert('assert', rmfield(m, {'R', 'Db'}));
end
m.Db_right = m.Db(2, :);
assert_raises('sbpcert:input', 'not the right end''s row of Db', 'check', m);
assert_raises('sbpcert:input', 'give both', 'check', 'H', m.H, 'D2', m.D2, 'Db_left', m.Db_left);
assert_raises('sbpcert:input', 'real', 'check', 'H', m.H, 'D2', m.D2, 'Db_left', {1});
assert(fieldnames(sbpcert('matrices', 'lg-2', 'matrix', 'Db')), {'Db'});

% D2 as a function of lambda.
function D2 = by_fluxes(m, lambda, mean)
    steps = diff(speye(numel(lambda)));
    M = steps' * diag(mean(lambda(1:end - 1), lambda(2:end))) * steps / m.x(2);
    D2 = m.H \ (lambda(end) * m.R_right' * m.Db_right - lambda(1) * m.R_left' * m.Db_left - M);
end
m = sbpcert('matrices', 'm2012-2', 'nodes', 14, 'interval', [0 0.7]);
D2 = @(lambda) by_fluxes(m, lambda, @(a, b) (a + b) / 2);
r = sbpcert('check', 'H', m.H, 'D1', m.D1, 'D2', D2);
assert({r.verdict, r.lambda}, {'certified', 'every'});
assert(~isempty(strfind(r.remarks, 'evidence and not a proof')));
r = sbpcert('import', 'H', m.H, 'D2', @(lambda) single(full(D2(lambda))));
assert(r.holds && ~isempty(strfind(r.file, 'tested but not proved')));
assert_raises('sbpcert:refuted', 'tested but not', 'assert', 'H', m.H, 'D2', @(lambda) D2(flipud(lambda)));
for mean = {@(a, b) 2 ./ (1 ./ a + 1 ./ b), @(a, b) max((a + b) / 2, 1e-4)}
    assert_raises('sbpcert:input', 'not linear', 'check', 'H', m.H, 'D2', @(l) by_fluxes(m, l, mean{1}));
end
assert_raises('sbpcert:input', '14 by 14, not 14 by 1', 'check', 'H', m.H, 'D2', @(lambda) lambda);
assert_raises('sbpcert:input', 'column of 14', 'check', 'H', m.H, 'D2', @(lambda) lambda(15));
assert_raises('sbpcert:input', 'number of nodes', 'check', 'D2', D2);
for entry = {'m2012-4', true; 'tests/cases/wrong-lambda-index.sbp', false}.'
    grid = {entry{1}, 'nodes', 24, 'interval', [-1 2]};
    m = sbpcert('matrices', grid{:});
    D2 = @(lambda) sbpcert('matrices', grid{:}, 'lambda', lambda, 'matrix', 'D2').D2;
    assert(sbpcert('check', 'H', m.H, 'D1', m.D1, 'Db', m.Db, 'D2', D2).holds, entry{2});
end

% From a paper's table to source code.
paper = {'table', 'tests/cases/appendix.tex', 'order', 4};
code = sbpcert('export', paper{:}, 'format', 'c', 'name', 'paper4');
assert(~isempty(strfind(code, 'paper4_apply_d1')));
file = [tempname() '.py'];
sbpcert('export', 'mn2004-2', 'output', file);
assert(fileread(file), sbpcert('export', 'mn2004-2', 'format', 'python'));
delete(file);
assert_raises('sbpcert:refuted', 'not exported', 'export', 'tests/cases/two-typos.sbp', 'format', 'c');

r = sbpcert('check', {'mn2004-2', sbpcert('repair', 'ddst2007-6')});
assert({r{1}.verdict, r{2}.verdict}, {'certified', 'certified'});
assert_raises('sbpcert:input', 'null character', 'check', ['mn2004-2' char(0)]);

% MATLAB's system() takes the user's shell.
if system('command -v tcsh > /dev/null') == 0
    warning('off', 'Octave:shadowed-function');
    eval(['function status = system(line); setenv(''LINE'', line); ' ...
          'status = builtin(''system'', ''tcsh -fc "$LINE"''); end']);
    r = sbpcert('check', sbpcert('import', parts{:}, 'name', 'it''s!here'));
    assert(r.holds && strcmp(r.operator, 'it''s!here'));
    assert(strncmp(getenv('LINE'), '/bin/sh', 7));
end
disp('passed');
