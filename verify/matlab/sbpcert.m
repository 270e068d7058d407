function result = sbpcert(command, varargin)
%SBPCERT Certify summation-by-parts operators in exact arithmetic.
%   R = SBPCERT(COMMAND, OPERATOR, NAME, VALUE, ...) runs a command of the program sbpcert, such
%   as 'check', 'penalties' or 'stability', on a catalogue name, a path, or a result that holds an
%   operator file. R has the keys of the command's JSON, with real numbers as text such as '17/48',
%   and R.holds says whether the claim holds. Without R, the report is printed. An operator that is
%   only imported or shown holds if it passes 'check'.
%
%   R = SBPCERT(COMMAND, 'H', H, 'D1', D1, 'D2', D2, 'Db', Db, ...) takes a solver's matrices,
%   full or sparse, in the operator's place. 'Db_left' and 'Db_right' may stand for the two rows of
%   Db. D2 may be a function, @(lambda) ..., of the column of a coefficient's values at the nodes.
%   It is then probed, and the verdict is about every positive lambda.
%
%   R = SBPCERT('stability', 'H', H, 'L', L, ...) judges the solver's own scheme, du/dt = L u.
%
%   SBPCERT('assert', ...) raises the error sbpcert:refuted, with the report, unless 'check' passes;
%   or, given 'L', unless that scheme is proved stable.
%   M = SBPCERT('matrices', OPERATOR, 'nodes', N, ...) gives M.x and the sparse M.H, M.D1 and so on.
%   The rows M.Db_left and M.Db_right give d/dx at the two ends, as M.Db_left * u. Use them rather
%   than rows of M.Db, which may be square. R, Rs, Db2 and Db3 have such rows too. M may stand in
%   the operator's place.
%
%   CODE = SBPCERT('export', OPERATOR, 'format', 'matlab', ...) gives a proved operator as source
%   code, and raises sbpcert:refuted for any other. 'output', FILE writes it to a file instead.
%
%   R = SBPCERT('simplex', 'rule', [x, w], ...) judges a rule or an operator on a triangle or a
%   tetrahedron. With 'matrices', true, the exact operator is in R.matrices.
%
%   Names are the program's options, and 'Dp' and 'Dm' stand for 'D+' and 'D-'. A switch takes true
%   or false, and a list a vector or a cell array. Several operators go in a cell array too, and R is
%   then one of results. Bad input raises the error sbpcert:input.
%   The program is the environment variable SBPCERT, or that of this checkout, or the one on PATH.
%   If it cannot start, or ends without a verdict, the error is sbpcert:program.
%
%   Example:
%     r = sbpcert('penalties', 'mn2004-4', 'nodes', 20);
%     TD = str2double(r.decimals.TD)

    folder = tempname();
    mkdir(folder);
    cleanup = onCleanup(@() remove_folder(folder));
    program = find_program(folder);
    [words, inferred, is_scheme, header] = command_line(program, command, varargin);
    if strcmp(command, 'matrices')
        result = read_matrices(run_program(program, ['show --format json --digits 17' words]));
    elseif strcmp(command, 'assert')
        judges = {'check', 'stability'};
        [report, holds, remarks] = run_program(program, [judges{1 + is_scheme} words]);
        if ~holds
            error('sbpcert:refuted', '%s', [inferred remarks report]);
        end
    elseif strcmp(command, 'export')
        [code, holds, remarks] = run_program(program, ['export' words], true);
        if ~holds
            error('sbpcert:refuted', '%s', [inferred remarks]);
        end
        fprintf(2, '%s', [inferred remarks]);
        if nargout == 0
            fprintf('%s', code);
        else
            result = code;
        end
    elseif nargout == 0
        [report, ~, remarks] = run_program(program, [quote(command) words]);
        fprintf('%s', [inferred remarks header report]);
    else
        [text, holds, remarks] = run_program(program, [quote(command) words ' --format json']);
        lines = regexp(text, '[^\n]+', 'match');
        result = cellfun(@jsondecode, lines, 'UniformOutput', false);
        if numel(result) == 1 && ~strcmp(command, 'list')
            result = result{1};
            if ismember(command, {'import', 'show'}) && isfield(result, 'file')
                result.file = [header result.file];
                [~, holds] = run_program(program, ['check' command_line(program, 'check', {result})]);
            end
            if isfield(result, 'matrices') && strcmp(command, 'simplex')
                result.matrices = structfun(@(found) full(read_matrix(found)), result.matrices, ...
                                            'UniformOutput', false);
            end
            result.holds = holds;
            result.remarks = [inferred remarks];
        end
    end
end

% The operand and the options. An operator's matrices are imported first, with remarks. If the
% command itself imports them, the header is for the top of its operator file.
function [words, inferred, is_scheme, header] = command_line(program, command, pairs)
    folder = program.folder;
    for_import = {'H', 'D1', 'D2', 'Db', 'Db2', 'Db3', 'D+', 'D-', 'A', 'D3', 'D4', 'x', 'R', ...
                  'Q', 'Q+', 'Q-', 'M', 'D2-lambda', 'variable', 'from', 'table', 'name', 'rounding', ...
                  'degree', 'd2-degree', 'd3-degree', ...
                  'd4-degree', 'a-degree', 'xs', 'Hs', 'Rs', 'grad', 'div', 'prolong', ...
                  'restrict', 'grad-degree', 'div-degree', 'prolong-degree', 'restrict-degree'};
    words = '';
    if mod(numel(pairs), 2) == 1 && holds_matrices(pairs{1})
        pairs = [reshape([fieldnames(pairs{1}), struct2cell(pairs{1})].', 1, []), pairs(2:end)];
    elseif mod(numel(pairs), 2) == 1
        words = operands(folder, pairs{1});
        pairs(1) = [];
    end
    if ~all(cellfun(@(name) ischar(name) || isstring(name), pairs(1:2:end)))
        error('sbpcert:input', 'expected names and values in turn, as in ''H'', H, ''D1'', D1');
    end
    names = regexprep(cellfun(@char, pairs(1:2:end), 'UniformOutput', false), ...
                      {'_', '^([DQ])p$', '^([DQ])m$'}, {'-', '$1+', '$1-'});
    [names, values] = join_end_rows(names, pairs(2:2:end));
    [names, values, inferred, header] = probe_d2(folder, names, values);
    is_scheme = ismember('L', names);
    if strcmp(command, 'simplex')
        tables = {'rule', 'vertices', 'x', 'H', 'Qx', 'Qy', 'Qz', 'xf', 'B', 'R'};
        options = cellfun(@(name, value) option(folder, name, value, ismember(name, tables)), ...
                          names, values, 'UniformOutput', false);
    elseif is_scheme
        options = cellfun(@(name, value) scheme_option(folder, name, value), ...
                          names, values, 'UniformOutput', false);
    else
        options = cellfun(@(name, value) option(folder, name, value, ismember(name, for_import)), ...
                          names, values, 'UniformOutput', false);
        is_scheme = strcmp(command, 'stability') && isempty(words) && file_has_l(program, names, options);
    end
    imported = ismember(names, for_import);
    if isempty(words) && any(imported) && ~ismember(command, {'import', 'simplex'}) && ~is_scheme
        imported = imported | ismember(names, {'interval', 'order'});
        for_both = strcmp(names, 'wide') | (strcmp(names, 'name') & strcmp(command, 'export'));
        [text, ~, remarks] = run_program(program, ['import' options{imported | for_both}]);
        words = operands(folder, struct('file', [header text]));
        [inferred, header] = deal([inferred remarks], '');
        options(imported & ~for_both) = [];
    end
    words = [words options{:}];
end

function found = holds_matrices(value)
    found = isstruct(value) && isscalar(value) && ~any(isfield(value, {'file', 'holds'}));
end

function words = operands(folder, operators)
    if ~iscell(operators)
        operators = {operators};
    end
    words = '';
    for k = 1:numel(operators)
        operator = operators{k};
        if isscalar(operator) && isfield(operator, 'file') && ~isempty(operator.file)
            operator = fullfile(folder, sprintf('operator%d.sbp', k));
            write_text(operator, operators{k}.file);
        end
        words = [words ' ' quote(operator)];
    end
end

% The last value of that name, or [].
function value = value_of(names, values, name)
    value = [{[]}, values(strcmp(names, name))];
    value = value{end};
end

function parts = parts_with_end_rows()
    parts = {'R', 'Rs', 'Db', 'Db2', 'Db3'};
end

% The left and the right row. A square Db has the derivative at each node, so there they are R Db.
function rows = end_rows(part, matrix, R)
    if size(matrix, 2) <= 2 && size(matrix, 1) > size(matrix, 2)
        matrix = matrix.';
    end
    if strcmp(part, 'Db') && size(matrix, 1) == size(matrix, 2) && length(R) == length(matrix)
        rows = end_rows('R', double(R), []) * double(matrix);
    elseif strcmp(part, 'R') && size(matrix, 1) == 1
        rows = [matrix; fliplr(matrix)];
    else
        rows = matrix([1 end], :);
    end
end

% Db for Db_left and Db_right, and so on. Beside Db they must be its rows, as only Db is judged.
function [names, values] = join_end_rows(names, values)
    for part = parts_with_end_rows()
        sides = strcat(part, {'-left', '-right'});
        rows = cellfun(@(side) value_of(names, values, side), sides, 'UniformOutput', false);
        given = find(ismember(sides, names));
        for k = given
            require_real(sides{k}, rows{k});
            if ~isvector(rows{k})
                error('sbpcert:input', '%s: expected a vector', sides{k});
            end
            rows{k} = rows{k}(:).';
        end
        if ismember(part, names)
            for k = given
                require_end_row(part{1}, k, rows{k}, value_of(names, values, part{1}), ...
                                value_of(names, values, 'R'));
            end
        elseif numel(given) == 2 && numel(rows{1}) == numel(rows{2})
            [names, values] = deal([names, part], [values, {[double(rows{1}); double(rows{2})]}]);
        elseif ~isempty(given)
            error('sbpcert:input', 'give both %s_left and %s_right, with one length', part{[1 1]});
        end
        values(ismember(names, sides)) = [];
        names(ismember(names, sides)) = [];
    end
end

function require_end_row(part, side, row, matrix, R)
    require_real(part, matrix);
    implied = end_rows(part, matrix, R);
    allowed = 8 * numel(row) * unit_roundoff(row, matrix, R) * double(max(abs(row)));
    if numel(row) ~= size(implied, 2) || any(abs(double(row) - double(implied(side, :))) > allowed)
        sides = {'left', 'right'};
        error('sbpcert:input', ['%s_%s is not the %s end''s row of %s. Change both, or give only ' ...
                                'the one that you mean'], part, sides{[side side]}, part);
    end
end

function unit = unit_roundoff(varargin)
    unit = 2 ^ -53;
    if any(cellfun(@(value) isa(value, 'single'), varargin))
        unit = 2 ^ -24;
    end
end

% A linear D2 is the sum of lambda(k) times a block, and each node gets a probe for its block. A
% solver may divide by lambda, so that probe is positive: 1, and 1024 more at that node. Its block
% then outweighs the others, and subtracting them costs it no digits.
function [names, values, remark, header] = probe_d2(folder, names, values)
    [remark, header] = deal('');
    D2 = value_of(names, values, 'D2');
    if ~isa(D2, 'function_handle')
        return
    end
    n = probed_size(names, values);
    [constant, unit] = evaluate(D2, ones(n, 1));
    blocks = arrayfun(@(k) (evaluate(D2, 1 + 1024 * ((1:n).' == k)) - constant) / 1024, 1:n, ...
                      'UniformOutput', false);
    tests = test_linearity(D2, constant, blocks, unit);
    % The program adds up the entries in one place exactly, to D2 for a lambda that is 2 at a node.
    stacked = write_matrix(folder, 'D2-lambda', {repmat(constant, n, 1), vertcat(blocks{:})}, '%.17g');
    values(strcmp(names, 'D2')) = {constant};
    [names, values] = deal([names, {'D2-lambda'}], [values, {stacked}]);
    if unit > eps && ~ismember('rounding', names)
        [names, values] = deal([names, {'rounding'}], [values, {'single'}]);
    end
    remark = sprintf(['sbpcert: D2 is a function, which was probed at each of the %d nodes. On %d ' ...
                      'irregular lambda it is linear to the rounding, which is evidence and not a ' ...
                      'proof. The verdict is about the linear D2 that the probes define\n'], n, tests);
    header = sprintf(['source = probes of a function for D2, whose linearity in lambda is tested ' ...
                      'but not proved\n']);
end

function n = probed_size(names, values)
    sized = values(ismember(names, {'H', 'D1', 'Q', 'D+', 'D-', 'x'}) & cellfun(@isnumeric, values));
    if isempty(sized)
        error('sbpcert:input', 'a function for D2 needs H, D1 or x as a matrix, for the number of nodes');
    elseif ismember('D2-lambda', names) || isequal(value_of(names, values, 'wide'), true)
        error('sbpcert:input', 'a function for D2 does not go with D2_lambda or wide');
    end
    n = length(sized{1});
    if n < 1 || n > 512
        error('sbpcert:input', ['a function for D2 is probed on up to 512 nodes, not %d. A grid ' ...
                                'that shows a few interior rows gives a verdict for every size'], n);
    end
end

function [matrix, unit] = evaluate(D2, lambda)
    n = numel(lambda);
    try
        matrix = D2(lambda);
    catch failure
        error('sbpcert:input', 'D2, called with a column of %d values of lambda: %s', n, failure.message);
    end
    require_real('D2', matrix);
    if ~isequal(size(matrix), [n n])
        error('sbpcert:input', 'D2: expected a matrix of %d by %d, not %d by %d', n, n, size(matrix));
    end
    unit = unit_roundoff(matrix);
    matrix = sparse(double(matrix));
end

% The values of lambda are short in binary, so that singles hold them exactly. They come from a
% formula, which leaves the caller's random numbers alone.
function tests = test_linearity(D2, constant, blocks, unit)
    powers = [-1 1; -1 1; -10 10; -22 -20; 20 22];
    tests = size(powers, 1);
    n = numel(blocks);
    largest = full(max(abs([constant, blocks{:}]), [], 2));
    for k = 1:tests
        draws = mod(((1:n).' + k * n) .^ 2 * sqrt([2 3]), 1);
        lambda = floor(64 + 64 * draws(:, 1)) .* ...
                 2 .^ (powers(k, 1) + floor((diff(powers(k, :)) + 1) * draws(:, 2)) - 6);
        found = evaluate(D2, lambda);
        linear = [blocks{:}] * kron(sparse(lambda), speye(n));
        [j, i] = find((abs(full(found - linear)) > 16 * n * max(lambda) * unit * largest).', 1);
        if ~isempty(i)
            error('sbpcert:input', ['D2 is not linear in lambda, as with harmonic or geometric means ' ...
                  'of lambda, so no verdict can cover every lambda. For one between %.3g and %.3g, ' ...
                  'row %d, column %d is %.15g, but the probes of single nodes add up to %.15g. To ' ...
                  'judge a constant lambda, give the matrix for lambda = 1'], ...
                  min(lambda), max(lambda), i, j, full(found(i, j)), full(linear(i, j)));
        end
    end
end

% 'from' gives a scheme, and not an operator, if the program finds L there. An option that only an
% operator takes says so too. The H that is passed is zero, so nothing is judged yet.
function found = file_has_l(program, names, options)
    from = strcmp(names, 'from');
    found = any(from) && all(ismember(names, {'from', 'H', 'x', 'wave', 'growth', 'time-step', 'plot'}));
    if found
        path = fullfile(program.folder, 'none.mtx');
        write_text(path, sprintf('%%%%MatrixMarket matrix coordinate real general\n2 2 0\n'));
        [~, ~, remarks] = run_shell(program, ['stability --H ' quote(path) options{from}]);
        found = isempty(strfind(remarks, 'the file has no matrix'));
    end
end

% Floating-point numbers keep all their digits, so that they count as rounded.
function words = scheme_option(folder, name, value)
    if ~isnumeric(value) || ~ismember(name, {'H', 'L', 'x'})
        words = option(folder, name, value, false);
        return
    end
    require_real(name, value);
    formats = {'%d', '%.16e'};
    words = [' --' name ' ' quote(write_matrix(folder, name, {value}, formats{1 + isfloat(value)}))];
end

function require_real(name, value)
    if ~isnumeric(value) || ~isreal(value) || isempty(value) || ~ismatrix(value) || ...
       ~all(isfinite(nonzeros(value)))
        error('sbpcert:input', '%s: expected finite real numbers, in a matrix at most', name);
    end
end

% The sum of the terms.
function path = write_matrix(folder, name, terms, format)
    path = fullfile(folder, [name '.mtx']);
    entries = zeros(0, 3);
    for term = terms
        [i, j, numbers] = find(term{1});
        entries = [entries; i(:), j(:), double(numbers(:))];
    end
    write_text(path, [sprintf('%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n', ...
                              size(terms{1}), size(entries, 1)), ...
                      sprintf(['%d %d ' format '\n'], entries.')]);
end

function words = option(folder, name, value, for_import)
    words = [' ' quote(['--' name])];
    if islogical(value) && isscalar(value)
        words = words(1:end * value);
    elseif iscellstr(value)
        words = [words ' ' quote(strjoin(value, ','))];
    elseif ~isnumeric(value)
        words = [words ' ' quote(value)];
    elseif ~isscalar(value) && (for_import || strcmp(name, 'lambda'))
        require_real(name, value);
        words = [words ' ' quote(write_matrix(folder, name, {value}, '%.17g'))];
    else
        require_real(name, value);
        separators = {',', ' '};
        numbers = arrayfun(@shortest, double(full(value(:).')), 'UniformOutput', false);
        words = [words ' ' strjoin(numbers, separators{1 + strcmp(name, 'interval')})];
    end
end

% So that 0.1 is 1/10.
function text = shortest(number)
    for digits = 15:17
        text = sprintf('%.*g', digits, number);
        if str2double(text) == number
            return
        end
    end
end

function matrices = read_matrices(text)
    result = jsondecode(regexprep(text, {'"([DQ])\+"', '"([DQ])-"'}, {'"$1p"', '"$1m"'}));
    matrices = structfun(@read_matrix, result.matrices, 'UniformOutput', false);
    if isfield(matrices, 'x')
        matrices.x = full(matrices.x).';
    end
    if isfield(matrices, 'xs')
        matrices.xs = full(matrices.xs).';
    end
    % One matrix that was asked for comes alone.
    if isfield(matrices, 'R') && isfield(matrices, 'x')
        for part = intersect(parts_with_end_rows(), fieldnames(matrices).')
            rows = end_rows(part{1}, matrices.(part{1}), matrices.R);
            matrices.([part{1} '_left']) = rows(1, :);
            matrices.([part{1} '_right']) = rows(2, :);
        end
    end
end

function matrix = read_matrix(found)
    matrix = sparse(found.rows, found.columns);
    if ~isempty(found.entries)
        entries = [found.entries{:}];
        matrix = sparse([entries{1, :}], [entries{2, :}], cellfun(@read_number, entries(3, :)), ...
                        found.rows, found.columns);
    end
end

% A decimal, or a fraction.
function number = read_number(text)
    parts = [str2double(strsplit(text, '/')), 1];
    number = parts(1) / parts(2);
end

% MATLAB puts its own, older libraries on the loader's path. The program gets that path without
% them, or else none at all, and must say its name before any of its exit statuses is believed.
function program = find_program(folder)
    path = getenv('SBPCERT');
    if isempty(path)
        path = fullfile(fileparts(mfilename('fullpath')), '..', '..', 'build', 'sbpcert');
        if ~isfile(path)
            path = 'sbpcert';
        end
    end
    folders = strsplit(getenv('LD_LIBRARY_PATH'), ':');
    if ~exist('OCTAVE_VERSION', 'builtin')
        folders(startsWith(folders, [matlabroot '/'])) = [];
    end
    starts = {['LD_LIBRARY_PATH=' quote(strjoin(folders, ':')) ' '], ...
              'unset LD_LIBRARY_PATH LD_PRELOAD DYLD_LIBRARY_PATH; '};
    for start = starts
        program = struct('folder', folder, 'start', [start{1} quote(path)]);
        [status, output, remarks] = run_shell(program, '--version');
        if status == 0 && strncmp(output, 'sbpcert ', 8)
            return
        end
    end
    error('sbpcert:program', '%s does not start as sbpcert; set SBPCERT to the program. %s', ...
          path, strtrim(remarks));
end

% Through a script, as system() takes the user's shell, and tcsh has other rules.
function [status, output, remarks] = run_shell(program, words)
    files = fullfile(program.folder, {'run', 'output', 'remarks'});
    write_text(files{1}, sprintf('%s %s < /dev/null > %s 2> %s\n', program.start, words, ...
                                 quote(files{2}), quote(files{3})));
    write_text(files{2}, '');
    write_text(files{3}, '');
    status = system(['/bin/sh ' quote(files{1})]);
    output = fileread(files{2});
    remarks = fileread(files{3});
end

% A verdict comes with a report, or with a reason from the program itself.
function [output, holds, remarks] = run_program(program, words, may_be_silent)
    [status, output, remarks] = run_shell(program, words);
    holds = status == 0;
    silent = holds && nargin > 2 && may_be_silent;
    explained = strncmp(remarks, 'sbpcert: ', 9);
    if status == 2 && explained
        error('sbpcert:input', '%s', strtrim(remarks));
    elseif ~ismember(status, [0, 1, 3]) || (isempty(output) && ~explained && ~silent)
        error('sbpcert:program', 'the program ended with status %d and no verdict. %s', ...
              status, strtrim(remarks));
    end
end

function text = quote(word)
    if ~ischar(word) && ~isstring(word)
        error('sbpcert:input', 'expected text, and got a %s', class(word));
    elseif size(char(word), 1) > 1 || any(char(word) == 0)
        error('sbpcert:input', 'expected one row of text, without a null character');
    end
    text = ['''' strrep(char(word), '''', '''\''''') ''''];
end

function write_text(path, text)
    file = fopen(path, 'w', 'n', 'UTF-8');
    fprintf(file, '%s', text);
    fclose(file);
end

function remove_folder(folder)
    files = dir(folder);
    for name = {files(~[files.isdir]).name}
        delete(fullfile(folder, name{1}));
    end
    rmdir(folder);
end
