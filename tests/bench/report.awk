# Turns the runs of one row, as tests/bench/run measures them, into a line of the table.

function short(value) { return value >= 10 ? sprintf("%.0f", value) : sprintf("%.2g", value) }
function join(list, item) { return list == "" ? item : list ", " item }

function judge(key, value, label) {
    if (!(key in bound)) return
    stated = join(stated, key " " bound[key] label)
    if (value > bound[key] + 0) missed = join(missed, key)
}

BEGIN {
    bound["status"] = 0
    count = split(ENVIRON["bounds"], pairs, " ")
    for (k = 1; k <= count; k++) if (split(pairs[k], pair, "=") == 2) bound[pair[1]] = pair[2]
}

{
    if (NR == 1) { first_n = $1; first = $3 }
    last_n = $1; last = $3
    if ($3 >= seconds) { seconds = $3; slowest = $1 }
    if ($4 > memory) memory = $4
    if ($5 / 2 ^ 20 > output) output = $5 / 2 ^ 20
    which = $1 == "-" ? "" : " for " $1
    if (index("," bound["status"] ",", "," $2 ",") == 0) {
        missed = join(missed, ($2 > 128 ? "stopped" : "exit status " $2) which)
    } else if ($2 == 3) {
        notes = join(notes, "undecided" which)
    }
}

END {
    tenfold = NR == 2 && last_n == 10 * first_n
    judge("time", seconds / ENVIRON["unit"], "")
    if ("rival" in bound) {
        timed = (getline rival < "rival") > 0 && rival + 0 > 0
        judge("rival", timed ? seconds / rival : bound["rival"] + 1, "")
        notes = join(notes, timed ? short(seconds / rival) " times its rival" : "no rival was timed")
    }
    judge("growth", last / first, "")
    judge("memory", memory, " MiB")
    judge("output", output, " MiB")
    if ("output" in bound) notes = join(notes, "output " short(output) " MiB")
    result = missed != "" ? "**missed**: " missed : stated != "" ? "met" : ""
    command = ENVIRON["timed"]
    sub(/^sbpcert /, "", command)
    sub(/\$\(.*\)$/, "...", command)
    if (!gsub(/\$N/, slowest, command) && slowest != "-") notes = join(notes, "N = " slowest)
    printf "| %s | `%s` | %s | %s | %s | %s | %s |\n", ENVIRON["name"], command,
        short(seconds / ENVIRON["unit"]), short(memory), tenfold ? sprintf("%.1f", last / first) : "",
        stated, result (result != "" && notes != "" ? "; " : "") notes
    exit missed != ""
}
