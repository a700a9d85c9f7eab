# Completion of ensign for fish. The program itself knows what fits.

function __ensign_complete
    set -l found (command ensign completions --line (commandline -cp | string collect) 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path (commandline -ct)
    end
end

complete -c ensign -f -a '(__ensign_complete)'
