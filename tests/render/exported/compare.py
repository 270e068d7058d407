"""compare.py SBPCERT LANGUAGE FOLDER OPERATOR...: runs exported code against `show`.

An OPERATOR may have options after it, in the same word. Every function of each is called on its
smallest sizes and a larger one, and must refuse what does not fit. LANGUAGE is a format of
`export`, or numpy for the Python module on arrays. EVERY_SIZE=1 tries all the sizes between.
"""

import json
import os
import re
import subprocess
import sys
from collections import namedtuple
from fractions import Fraction

SBPCERT, LANGUAGE, FOLDER, *OPERATORS = sys.argv[1:]
WIDTH = 3
REFUSED = "refused"

# `columns` is the length of u, and None for a function of the grid. `lam` is None, "number", or a
# number of nodal values. `expected` is REFUSED, or values and how far they may be missed.
Call = namedtuple("Call", "module name n columns rows lam sparse expected")


def rough(count):
    return [((7 * j * j + 3 * j) % 17 - 8) / 8 for j in range(count)]


def rough_lambda(count):
    return [((5 * j) % 7 - 2) / 2 for j in range(count)]


def sbpcert(*words):
    return subprocess.check_output([SBPCERT, *words], encoding="utf-8")


def show(operator, n, lam=None):
    """The matrices on an interval of WIDTH, each as its shape and its entries."""
    words = [*operator, "--nodes", str(n), "--interval", "0", str(WIDTH), "--format", "json"]
    if lam is not None:
        path = os.path.join(FOLDER, "lambda.txt")
        with open(path, "w") as file:
            print(*lam, sep="\n", file=file)
        words += ["--lambda", path]
    return {
        name: (m["rows"], m["columns"], [(i - 1, j - 1, Fraction(v)) for i, j, v in m["entries"]])
        for name, m in json.loads(sbpcert("show", *words))["matrices"].items()
    }


def times(matrix, u):
    out = [0] * matrix[0]
    for i, j, value in matrix[2]:
        out[i] += value * Fraction(u[j])
    return out


def dense(matrix):
    rows = [[0] * matrix[1] for _ in range(matrix[0])]
    for i, j, value in matrix[2]:
        rows[i][j] = value
    return rows


def solve(matrix, u):
    rows = [row + [Fraction(value)] for row, value in zip(dense(matrix), u)]
    for k, pivot in enumerate(rows):
        pivot[:] = [value / pivot[k] for value in pivot]
        for row in rows:
            if row is not pivot and row[k] != 0:
                row[:] = [a - row[k] * b for a, b in zip(row, pivot)]
    return [row[-1] for row in rows]


def flux(matrices, u, lam):
    slopes = times(matrices["Db"], u)
    if len(slopes) != len(u):
        return [a * b for a, b in zip(times(matrices["R"], lam), slopes)]
    return times(matrices["R"], [Fraction(a) * b for a, b in zip(lam, slopes)])


def calls_on(module, operator, facts, n):
    """Every call on n nodes, with what `show` says that it gives."""
    shown = re.sub(r"--(lambda|nodes) \S+", "", " ".join(operator)).split()
    matrices = show(shown, n)
    miss = 1e-14 + 100 * float(facts["distance"])
    lam = rough_lambda(n)

    def calls(name, columns, values, matrix, lam=None):
        size = max((abs(entry[2]) for entry in matrix[2]), default=1)
        for sparse in (False, True) if columns else (False,):
            expected = (values, 20 * miss * float(size))
            yield Call(module, name, n, columns, len(values), lam, sparse, expected)

    for name, matrix in matrices.items():
        function = "apply_" + name.lower().replace("+", "p").replace("-", "m")
        u = rough(matrix[1])
        if name[0] in "QM" or (name in ("D2", "Db") and not facts["has_d2"]):
            continue
        if name[0] == "x":
            nodes = "nodes" if name == "x" else "second_nodes"
            yield from calls(nodes, None, dense(matrix)[0], matrix)
            continue
        constant = flux(matrices, u, [1] * n) if name == "Db" else times(matrix, u)
        yield from calls(function, len(u), constant, matrix)
        if name[0] == "H":
            weights = "weights" if name == "H" else "second_weights"
            yield from calls(weights, None, times(matrix, [1] * len(u)), matrix)
            inverse = solve(matrix, u)
            scale = (0, 0, [(0, 0, 10 * value) for value in inverse])
            yield from calls(function + "_inverse", len(u), inverse, scale)
        if name in ("D2", "Db"):
            yield from calls(function, n, [-2.5 * value for value in constant], matrix, "number")
            yield Call(module, function, n, n, len(constant), n + 1, False, REFUSED)
            if facts["lambda"] != "every":
                yield Call(module, function, n, n, len(constant), n, False, REFUSED)
            elif name == "Db":
                yield from calls(function, n, flux(matrices, u, lam), matrix, n)
            else:
                # `show` takes a positive λ, and D2 is linear in it.
                raised = times(show(shown, n, [value + 2 for value in lam])["D2"], u)
                values = [a - 2 * b for a, b in zip(raised, constant)]
                yield from calls(function, n, values, matrix, n)


def calls_of(module, operator, text):
    least = int(re.search(r"for n >?= ([0-9]+)", text)[1])
    overlap = "boundary terms overlap" in text
    facts = json.loads(sbpcert("export", *operator, "--format", "json"))
    facts["has_d2"] = facts["stencil"] != "wide" or any(
        check["id"] == "d2-accuracy" and check["required"] for check in facts["checks"]
    )
    assert least == int(facts["nodes"].rstrip("+")) + overlap, operator
    sizes = [least]
    if facts["nodes"].endswith("+"):
        sizes += range(least + 1, least + (2 * least + 8 if os.getenv("EVERY_SIZE") else 3))
        sizes.append(3 * least + 11)
    found = [call for n in sizes for call in calls_on(module, operator, facts, n)]
    for n in [least - 1] if len(sizes) > 1 else [least - 1, least + 1]:
        found.append(Call(module, "weights", n, None, n, None, False, REFUSED))
        found.append(Call(module, "apply_h", n, n, n, None, False, REFUSED))
    # One size is enough for a λ that does not fit.
    return [call for call in found if call.expected != REFUSED or call.n <= least + 1]


def spell(call, prefix):
    """A call in Python, Julia or MATLAB. A refused size gets no h from `spacing`."""
    h = "0.5" if call.expected == REFUSED else f"{prefix}spacing({call.n}, {WIDTH})"
    lam = {None: "", "number": ", -2.5"}.get(call.lam, f", lam({call.lam})")
    if call.columns is None:
        return f"{prefix}{call.name}({call.n}, {h})"
    if call.sparse:
        part = call.name[len("apply_") :]
        return f'product({prefix}matrix("{part}", {call.n}, {h}{lam}), rough({call.columns}))'
    return f"{prefix}{call.name}(rough({call.columns}), {h}{lam})"


def python_program(modules, calls):
    if LANGUAGE == "numpy":
        yield "from numpy import array"
    else:
        yield "import sys; sys.modules['numpy'] = sys.modules['scipy'] = None; array = list"
    yield f"""import {", ".join(modules)}
rough = lambda n: array([((7 * j * j + 3 * j) % 17 - 8) / 8 for j in range(n)])
lam = lambda n: array([((5 * j) % 7 - 2) / 2 for j in range(n)])
product = lambda matrix, u: matrix @ u
def put(f):
    try: print(*map(float, f()))
    except ValueError: print("{REFUSED}")"""
    for call in calls:
        yield f"put(lambda: {spell(call, call.module + '.')})"


def julia_program(modules, calls):
    yield from (f'include("{module}.jl")' for module in modules)
    yield f"""rough(n) = [((7j * j + 3j) % 17 - 8) / 8 for j in 0:n-1]
lam(n) = [((5j) % 7 - 2) / 2 for j in 0:n-1]
product = *
put(call) = try println(join(eval(call), " "))
    catch e; e isa ArgumentError ? println("{REFUSED}") : rethrow() end"""
    for call in calls:
        yield f"put(:({spell(call, call.module + '.')}))"


def matlab_program(modules, calls):
    yield from (f"op_{module} = {module}();" for module in modules)
    yield f"""rough = @(n) (mod(7 * (0:n-1) .^ 2 + 3 * (0:n-1), 17)' - 8) / 8;
lam = @(n) (mod(5 * (0:n-1), 7) - 2) / 2;
product = @mtimes;
function put(f)
  try, printf('%.17g ', f()); printf('\\n');
  catch e, assert(strncmp(e.identifier, 'sbp:', 4), e.message); disp('{REFUSED}'); end
end"""
    for call in calls:
        yield f"put(@() {spell(call, 'op_' + call.module + '.')});"


def c_program(modules, calls):
    yield from (f'#include "{module}.h"' for module in modules + modules)
    yield f"""#include <stdio.h>
static double *out, number = -2.5;
static double *room(int n) {{ return (double *)malloc((size_t)n * sizeof(double)); }}
static double *rough(int n) {{
    double *u = room(n);
    for (int j = 0; j < n; j++) u[j] = ((7 * j * j + 3 * j) % 17 - 8) / 8.0;
    return u; }}
static double *lam(int n) {{
    double *u = room(n);
    for (int j = 0; j < n; j++) u[j] = ((5 * j) % 7 - 2) / 2.0;
    return u; }}
static void put(int rows, int error) {{
    for (int i = 0; error == 0 && i < rows; i++) printf("%.17g ", out[i]);
    puts(error != 0 ? "{REFUSED}" : ""); }}
int main(void) {{ (void)lam; (void)number;"""
    for call in calls:
        h = "0.5" if call.expected == REFUSED else f"{call.module}_spacing({call.n}, {WIDTH})"
        u = f"rough({call.columns}), " if call.columns else ""
        lam = {None: "NULL, 0, ", "number": "&number, 1, "}.get(call.lam, "lam({0}), {0}, ")
        lam = lam.format(call.lam) if call.name in ("apply_d2", "apply_db") else ""
        yield f"out = room({call.rows});"
        yield f"put({call.rows}, {call.module}_{call.name}({call.n}, {u}{h}, {lam}out));"
    yield "}"


def fortran_program(modules, calls):
    """An error stops the program, so it runs itself anew for each call that must be refused."""
    yield """program main
implicit none
real(8), allocatable :: out(:)
character(9) :: only
integer :: status
call get_command_argument(1, only)"""
    for k, call in enumerate(calls):
        h = "0.5d0" if call.expected == REFUSED else f"grid_spacing({call.n}, {WIDTH}d0)"
        lam = {None: "", "number": ", -2.5d0"}.get(call.lam, f", lam({call.lam})")
        if call.expected == REFUSED:
            yield f"if (only == '') call refuse('{k}')"
        yield f"if (only == '{k if call.expected == REFUSED else ''}') then\nblock"
        yield f"use {call.module}\nout = rough({call.rows})"
        if call.columns:
            yield f"call {call.name}(rough({call.columns}), {h}, out{lam})"
        else:
            yield f"out = {call.name}({call.n}, {h})"
        yield "print '(*(es26.17e3))', out\nend block\nend if"
    yield f"""contains
subroutine refuse(k)
  character(*) :: k
  status = 0
  call execute_command_line('./a.out ' // k // ' 2>&1 | grep -q "^ERROR STOP"', exitstat=status)
  print '(a)', merge('{REFUSED}', '0      ', status == 0)
end subroutine
function rough(n)
  integer :: n, j
  real(8) :: rough(n)
  rough = [((mod(7 * j * j + 3 * j, 17) - 8) / 8d0, j = 0, n - 1)]
end function
function lam(n)
  integer :: n, j
  real(8) :: lam(n)
  lam = [((mod(5 * j, 7) - 2) / 2d0, j = 0, n - 1)]
end function
end"""


# The ending of a module, the program that calls it, its file, and how it is run.
STRICT_C = "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror"
LANGUAGES = {
    "python": (".py", python_program, "main.py", f"'{sys.executable}' -B -W error main.py"),
    "numpy": (".py", python_program, "main.py", f"'{sys.executable}' -B main.py"),
    "julia": (".jl", julia_program, "main.jl", "julia -O0 --check-bounds=yes main.jl"),
    "matlab": (".m", matlab_program, "main.m", "octave-cli --norc --quiet main.m"),
    "c": (
        ".h",
        c_program,
        "main.c",
        f"${{CC:-cc}} -std=c99 {STRICT_C} $TEST_CFLAGS -O0 main.c && ASAN_OPTIONS=detect_leaks=0 ./a.out",
    ),
    "fortran": (
        ".f90",
        fortran_program,
        "main.f90",
        "gfortran -std=f2008 -Wall -Wextra -pedantic -Werror -fcheck=all -c op*.f90"
        " && gfortran -fno-backtrace main.f90 op*.o && ./a.out",
    ),
}


def is_right(line, expected):
    if REFUSED in (line.strip(), expected):
        return line.strip() == expected
    values, miss = expected
    found = [float(word) for word in line.split()]
    return len(found) == len(values) and all(abs(a - b) <= miss for a, b in zip(found, values))


def from_zero(line):
    """The nodes of an element start where its own interval does."""
    values = [float(word) for word in line.split()]
    return " ".join(str(value + (WIDTH - values[0] - values[-1]) / 2) for value in values)


def main():
    ending, program, main_file, command = LANGUAGES[LANGUAGE]
    os.makedirs(FOLDER)
    modules = {f"op{k}": operator for k, operator in enumerate(OPERATORS)}
    calls, elements = [], set()
    for module, operator in modules.items():
        path = os.path.join(FOLDER, module + ending)
        sbpcert("export", *operator.split(), "--name", module, "--output", path)
        with open(path, encoding="utf-8") as file:
            text = file.read()
        own = calls_of(module, operator.split(), text)
        assert set(re.findall(r"apply_[a-z0-9]+", text)) <= {call.name for call in own}, operator
        calls += [call for call in own if not call.sparse or LANGUAGE in ("numpy", "julia", "matlab")]
        if "own interval" in text:
            elements.add(module)
    with open(os.path.join(FOLDER, main_file), "w") as file:
        print(*program(list(modules), calls), sep="\n", file=file)
    lines = subprocess.check_output(command, shell=True, cwd=FOLDER, text=True).splitlines()
    assert len(lines) == len(calls), f"{len(lines)} lines for {len(calls)} calls"
    wrong = 0
    for call, line in zip(calls, lines):
        if call.module in elements and call.name.endswith("nodes"):
            line = from_zero(line)
        if not is_right(line, call.expected):
            wrong += 1
            print(modules[call.module], call[1:-1], line[:200], file=sys.stderr)
    print(f"{len(calls)} calls, {wrong} wrong")
    return wrong > 0


sys.exit(main())
