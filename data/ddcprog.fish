# SPDX-License-Identifier: MIT
# Completion for fish. The commands, options, parts and buses come from ddcprog itself.

# Each command, a tab, and its summary.
function __ddcprog_commands
    ddcprog --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\)  */\1\t/p'
end

# The command that has been typed. Fails if there is none yet.
function __ddcprog_command
    set -l commands (__ddcprog_commands | cut -f 1)
    for word in (commandline -opc)
        contains -- $word $commands; and echo $word; and return
    end
    return 1
end

function __ddcprog_sockets
    printf '%s\n' gpio sim:
    ddcprog list 2>/dev/null | awk 'NR > 1 { print $1 }'
    # The list leaves out a connector whose bus is not known, as behind a dock.
    for folder in /sys/class/drm/card*-*
        string replace -r '.*/(card[0-9]+-(.*))' '$1\n$2' $folder
    end
end

# __ddcprog_values OPTION TYPED: fails for an option whose values cannot be listed.
function __ddcprog_values -a option typed
    switch $option
        case -p --part
            ddcprog parts --json | grep -o '"name": *"[^"]*' | sed 's/.*"//'
        case -d --device
            __ddcprog_sockets
        case -f --format
            printf '%s\n' bin hex ihex srec c
        case --date
            echo today
        case --audio
            # The formats are a list, of which the last is being typed.
            set -l listed (string replace -r '[^,]*$' '' -- "$typed")
            test -n "$listed"; or printf '%s\n' on off
            printf '%s\n' "$listed"{lpcm,ac3,dts,eac3,truehd,dts-hd}
        case --hdr
            printf '%s\n' on off
        case --input
            printf '%s\n' analog digital
        case --mode --add-mode
            printf '%s@60\n' 1280x720 1920x1080 1920x1080i 2560x1440 3840x2160
        case --drop-block
            printf '%s\n' 1 2 3
        case --fit
            printf '%s\n' 128 256 384 512
        case --physical-address
            printf '%s.0.0.0\n' 1 2 3 4
        case --result
            printf '%s\n' passed failed interrupted
        case '*'
            return 1
    end
    return 0
end

function __ddcprog_complete
    set -l typed (commandline -ct)
    set -l previous (commandline -opc)[-1]
    if set -l halves (string match -r -- '^(--[^=]*)=(.*)' "$typed")
        set -l values (__ddcprog_values $halves[2] $halves[3])
        or set values (__fish_complete_path $halves[3])
        printf '%s\n' $halves[2]=$values
    else if __ddcprog_values $previous "$typed"
        return
    else if string match -q -- '-*' "$typed"
        ddcprog (__ddcprog_command) --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p'
    else if __ddcprog_command >/dev/null
        __fish_complete_path "$typed"
    else
        __ddcprog_commands
    end
end

complete -c ddcprog --no-files --arguments '(__ddcprog_complete)'
