/** Each script only passes the line to `rocup __complete`, so none goes stale when rocup is updated. */
export const COMPLETION_SCRIPTS = {
  bash: `_rocup() {
  local IFS=$'\\n'
  COMPREPLY=($(rocup __complete "\${COMP_WORDS[@]:1:COMP_CWORD-1}" "=\${COMP_WORDS[COMP_CWORD]}" 2>/dev/null))
}
complete -o default -F _rocup rocup`,

  zsh: `#compdef rocup
_rocup() {
  local -a offered
  offered=(\${(f)"$(rocup __complete "\${(@)words[2,CURRENT-1]}" "=\${words[CURRENT]}" 2>/dev/null)"})
  if (( $#offered )); then compadd -a offered; else _files; fi
}
if [[ $funcstack[1] == _rocup ]]; then
  _rocup "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i }
  compdef _rocup rocup
fi`,

  fish: `function __rocup_complete
    set -l before (commandline -opc)
    set -l typed (commandline -ct)
    set -l offered (rocup __complete $before[2..] "=$typed" 2>/dev/null)
    if set -q offered[1]
        printf '%s\\n' $offered
    else
        __fish_complete_path "$typed"
    end
end
complete -c rocup -f -a '(__rocup_complete)'`,

  powershell: `Register-ArgumentCompleter -Native -CommandName rocup -ScriptBlock {
    param($typed, $command, $cursor)
    $before = @($command.CommandElements | Select-Object -Skip 1 |
        Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
    & rocup __complete @before "=$typed" | ForEach-Object {
        [System.Management.Automation.CompletionResult]::new($_, $_, 'ParameterValue', $_)
    }
}`,
};
