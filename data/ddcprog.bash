# shellcheck shell=bash
# SPDX-License-Identifier: MIT
# Completion for bash. The commands, options, parts and buses come from ddcprog itself.

_ddcprog_choices() {
    local tool=$1 current=$2 previous=$3 commands command word
    commands=$("$tool" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ -z $command && $'\n'$commands$'\n' == *$'\n'"$word"$'\n'* ]] && command=$word
    done
    case $previous in
    -p | --part) "$tool" parts --json | grep -o '"name": *"[^"]*' | sed 's/.*"//' ;;
    -f | --format) printf '%s\n' bin hex ihex srec c ;;
    --date) echo today ;;
    --audio)
        # The formats are a list, of which the last is being typed.
        [[ $current == *,* ]] || printf '%s\n' on off
        printf '%s\n' "${current%"${current##*,}"}"{lpcm,ac3,dts,eac3,truehd,dts-hd}
        ;;
    --hdr) printf '%s\n' on off ;;
    --input) printf '%s\n' analog digital ;;
    --mode | --add-mode) printf '%s@60\n' 1280x720 1920x1080 1920x1080i 2560x1440 3840x2160 ;;
    --drop-block) printf '%s\n' 1 2 3 ;;
    --fit) printf '%s\n' 128 256 384 512 ;;
    --physical-address) printf '%s.0.0.0\n' 1 2 3 4 ;;
    --result) printf '%s\n' passed failed interrupted ;;
    -d | --device)
        printf '%s\n' gpio sim:
        "$tool" list 2>/dev/null | awk 'NR > 1 { print $1 }'
        # The list leaves out a connector whose bus is not known, as behind a dock.
        for word in /sys/class/drm/card*-*; do
            word=${word##*/}
            [[ $word == *'*'* ]] || printf '%s\n' "$word" "${word#*-}"
        done
        ;;
    *)
        if [[ $current == -* ]]; then
            "$tool" ${command:+"$command"} --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p'
        elif [[ -z $command ]]; then
            echo "$commands"
        fi
        ;;
    esac
}

_ddcprog() {
    local choice previous=$3 current=$2
    # Bash splits --part=NAME into three words.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    COMPREPLY=()
    while IFS= read -r choice; do
        case $previous in
        # ddcprog takes these values in any letter case.
        -p | --part | -f | --format | -d | --device) [[ ${choice,,} == "${current,,}"* ]] ;;
        *) [[ $choice == "$current"* ]] ;;
        esac && COMPREPLY+=("$choice")
    done < <(_ddcprog_choices "$1" "$current" "$previous")
    return 0
}

complete -o default -F _ddcprog ddcprog
