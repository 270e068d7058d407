# Bash completion for sbpcert. Commands, options and operators come from the program itself.
_sbpcert() {
    local current=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} words=
    case $COMP_CWORD:$command:${COMP_WORDS[COMP_CWORD - 1]}:$current in
    1:*) words="--help --version $("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')" ;;
    *:--sat:*) words='br2 ldg bo cng weighted' ;;
    *:--boundary:*) words='dd dn nd nn periodic' ;;
    *:--rounding:*) words='exact single double' ;;
    *:--problem:*) words='paper variable' ;;
    *:--matrix:*) words='x H R D1 D+ D- D2 A D3 D4 Db Db2 Db3 Q Q+ Q- M xs Hs Rs grad div prolong restrict' ;;
    *:--kind:*) words='first second variable upwind dissipation higher staggered interpolation periodic gauss' ;;
    *:check:--format:*) words='text json junit markdown latex' ;;
    *:stability:--format:*) words='text json junit' ;;
    *:penalties:--format:*) words='text json csv markdown latex c fortran python julia matlab' ;;
    *:simplex:--format:*) words='text json junit csv markdown latex c fortran python julia matlab' ;;
    *:--family:*) words='diagonal-e gamma omega' ;;
    *:export:--format:*) words='text json c fortran python julia matlab' ;;
    *:show:--format:*) words='text csv mtx matlab' ;;
    *:--format:*) words='text json' ;;
    *:*:*:-*)
        words="--help $("$1" "$command" --help 2> /dev/null | sed -n 's/^  \(--[^ ]*\).*/\1/p')"
        ;;
    *:import:* | *:--certificate:* | *:--plot:* | *:--lambda:* | *:--output-dir:* | \
        *:--output:* | *:--mesh:* | *:--coq:* | *:--with:* | *:--[HLx]:* | *:--from:* | *:simplex:*) ;;
    *) words=$("$1" list | sed -n 's/^\([a-z][a-z0-9-]*-[0-9][0-9]*\) .*/\1/p') ;;
    esac
    COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _sbpcert sbpcert
