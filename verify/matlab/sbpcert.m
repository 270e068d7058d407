function result = sbpcert(command, varargin)
%SBPCERT Certify summation-by-parts operators in exact arithmetic.
%   R = SBPCERT(COMMAND, OPERATOR, NAME, VALUE, ...) runs a command of the program sbpcert, such
%   as 'check', 'penalties' or 'stability', on a catalogue name, a path, or a result that holds an
%   operator file. R has the keys of the command's JSON, with real numbers as text such as '17/48',
%   and R.holds says whether the claim holds. Without R, the report is printed. An operator that is
%   only imported or shown holds if it passes 'check'.
%
%   R = SBPCERT(COMMAND, 'H', H, 'D1', D1, 'D2', D2, 'Db', Db, ...) takes a solver's matrices,
%   full or sparse, in the operator's place.
%
%   R = SBPCERT('stability', 'H', H, 'L', L, ...) judges the solver's own scheme, du/dt = L u.
%
%   SBPCERT('assert', ...) raises the error sbpcert:refuted, with the report, unless 'check' passes;
%   or, given 'L', unless that scheme is proved stable.
%   M = SBPCERT('matrices', OPERATOR, 'nodes', N, ...) gives M.x and the sparse M.H, M.D1 and so on.
%
%   R = SBPCERT('simplex', 'rule', [x, w], ...) judges a rule or an operator on a triangle or a
%   tetrahedron. With 'matrices', true, the exact operator is in R.matrices.
%
%   Names are the program's options, and 'Dp' and 'Dm' stand for 'D+' and 'D-'. A switch takes true
%   or false, and a list a vector or a cell array. Bad input raises the error sbpcert:input.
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
    [words, inferred, is_scheme] = command_line(program, command, varargin);
    if strcmp(command, 'matrices')
        result = read_matrices(run_program(program, ['show --format json --digits 17' words]));
    elseif strcmp(command, 'assert')
        judges = {'check', 'stability'};
        [report, holds, remarks] = run_program(program, [judges{1 + is_scheme} words]);
        if ~holds
            error('sbpcert:refuted', '%s', [inferred remarks report]);
        end
    elseif nargout == 0
        [report, ~, remarks] = run_program(program, [quote(command) words]);
        fprintf('%s', [inferred remarks report]);
    else
        [text, holds, remarks] = run_program(program, [quote(command) words ' --format json']);
        lines = regexp(text, '[^\n]+', 'match');
        result = cellfun(@jsondecode, lines, 'UniformOutput', false);
        if numel(result) == 1 && ~strcmp(command, 'list')
            result = result{1};
            if ismember(command, {'import', 'show'}) && isfield(result, 'file')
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

% The operand and the options. An operator's matrices are imported first, with remarks.
function [words, inferred, is_scheme] = command_line(program, command, pairs)
    folder = program.folder;
    inferred = '';
    for_import = {'H', 'D1', 'D2', 'Db', 'Db2', 'Db3', 'D+', 'D-', 'A', 'D3', 'D4', 'x', 'R', ...
                  'D2-lambda', 'variable', 'from', 'name', 'rounding', ...
                  'degree', 'd2-degree', 'd3-degree', ...
                  'd4-degree', 'a-degree', 'xs', 'Hs', 'Rs', 'grad', 'div', 'prolong', ...
                  'restrict', 'grad-degree', 'div-degree', 'prolong-degree', 'restrict-degree'};
    path = fullfile(folder, 'operator.sbp');
    words = '';
    if mod(numel(pairs), 2) == 1
        operator = pairs{1};
        pairs(1) = [];
        if isstruct(operator) && isfield(operator, 'file') && ~isempty(operator.file)
            write_text(path, operator.file);
            operator = path;
        end
        words = [' ' quote(operator)];
    end
    if ~all(cellfun(@(name) ischar(name) || isstring(name), pairs(1:2:end)))
        error('sbpcert:input', 'expected names and values in turn, as in ''H'', H, ''D1'', D1');
    end
    names = regexprep(cellfun(@char, pairs(1:2:end), 'UniformOutput', false), ...
                      {'_', '^Dp$', '^Dm$'}, {'-', 'D+', 'D-'});
    is_scheme = ismember('L', names);
    if strcmp(command, 'simplex')
        tables = {'rule', 'vertices', 'x', 'H', 'Qx', 'Qy', 'Qz', 'xf', 'B', 'R'};
        options = cellfun(@(name, value) option(folder, name, value, ismember(name, tables)), ...
                          names, pairs(2:2:end), 'UniformOutput', false);
    elseif is_scheme
        options = cellfun(@(name, value) scheme_option(folder, name, value), ...
                          names, pairs(2:2:end), 'UniformOutput', false);
    else
        options = cellfun(@(name, value) option(folder, name, value, ismember(name, for_import)), ...
                          names, pairs(2:2:end), 'UniformOutput', false);
        is_scheme = strcmp(command, 'stability') && isempty(words) && file_has_l(program, names, options);
    end
    imported = ismember(names, for_import);
    if isempty(words) && any(imported) && ~ismember(command, {'import', 'simplex'}) && ~is_scheme
        imported = imported | strcmp(names, 'interval');
        for_both = strcmp(names, 'wide');
        [text, ~, inferred] = run_program(program, ['import' options{imported | for_both}]);
        write_text(path, text);
        words = [' ' quote(path)];
        options(imported) = [];
    end
    words = [words options{:}];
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
    words = [' --' name ' ' quote(write_matrix(folder, name, value, formats{1 + isfloat(value)}))];
end

function require_real(name, value)
    if ~isreal(value) || isempty(value) || ~ismatrix(value) || ~all(isfinite(nonzeros(value)))
        error('sbpcert:input', '%s: expected finite real numbers, in a matrix at most', name);
    end
end

function path = write_matrix(folder, name, value, format)
    path = fullfile(folder, [name '.mtx']);
    [i, j, entries] = find(value);
    write_text(path, [sprintf('%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n', ...
                              size(value), numel(entries)), ...
                      sprintf(['%d %d ' format '\n'], [i(:), j(:), double(entries(:))].')]);
end

function words = option(folder, name, value, for_import)
    words = [' ' quote(['--' name])];
    if islogical(value) && isscalar(value)
        words = words(1:end * value);
    elseif iscell(value)
        words = [words ' ' quote(strjoin(value, ','))];
    elseif ~isnumeric(value)
        words = [words ' ' quote(value)];
    elseif ~isscalar(value) && (for_import || strcmp(name, 'lambda'))
        require_real(name, value);
        words = [words ' ' quote(write_matrix(folder, name, value, '%.17g'))];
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
function [output, holds, remarks] = run_program(program, words)
    [status, output, remarks] = run_shell(program, words);
    holds = status == 0;
    explained = strncmp(remarks, 'sbpcert: ', 9);
    if status == 2 && explained
        error('sbpcert:input', '%s', strtrim(remarks));
    elseif ~ismember(status, [0, 1, 3]) || (isempty(output) && ~explained)
        error('sbpcert:program', 'the program ended with status %d and no verdict. %s', ...
              status, strtrim(remarks));
    end
end

function text = quote(word)
    if ~ischar(word) && ~isstring(word)
        error('sbpcert:input', 'expected text, and got a %s', class(word));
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
