#compdef ddcprog
# SPDX-License-Identifier: MIT
# Completion for zsh. The commands, options, parts and buses come from ddcprog itself.

local tool=${(Q)~words[1]} previous=$words[CURRENT-1] subcommand word
local -a subcommands choices any_case=(-M 'm:{a-zA-Z}={A-Za-z}')
subcommands=(${(f)"$($tool --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\)  */\1:/p')"})
for word in $words[2,CURRENT-1]; do
    [[ -z $subcommand && -n ${(M)subcommands:#$word:*} ]] && subcommand=$word
done

if [[ $PREFIX == --*=* ]]; then
    previous=${PREFIX%%=*}
    compset -P 1 '*='
fi

case $previous in
-p | --part)
    compadd $any_case -- ${(f)"$($tool parts --json | grep -o '"name": *"[^"]*' | sed 's/.*"//')"}
    ;;
-d | --device)
    compset -P sim: && { _files; return }
    # The list leaves out a connector whose bus is not known, as behind a dock.
    choices=(/sys/class/drm/card*-*(N:t))
    compadd $any_case -S '' -- gpio sim: $choices ${choices#*-} \
        ${(f)"$($tool list 2>/dev/null | awk 'NR > 1 { print $1 }')"}
    ;;
-f | --format) compadd $any_case bin hex ihex srec c ;;
--date) compadd today ;;
--audio)
    compset -P '*,' || compadd on off
    compadd -qS , lpcm ac3 dts eac3 truehd dts-hd
    ;;
--hdr) compadd on off ;;
--input) compadd analog digital ;;
--mode | --add-mode) compadd {1280x720,1920x1080,1920x1080i,2560x1440,3840x2160}@60 ;;
--drop-block) compadd 1 2 3 ;;
--fit) compadd 128 256 384 512 ;;
--physical-address) compadd {1..4}.0.0.0 ;;
--result) compadd passed failed interrupted ;;
*)
    if [[ $PREFIX == -* ]]; then
        compadd -- ${(f)"$($tool $subcommand --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p')"}
    elif [[ -z $subcommand ]]; then
        _describe command subcommands
    else
        _files
    fi
    ;;
esac
