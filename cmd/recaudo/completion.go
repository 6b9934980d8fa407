package main

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (c completionCommand) Run(parsed *kong.Context) error {
	write := map[string]func([]*kong.Node) string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}[c.Shell]
	_, err := fmt.Print(write(parsed.Model.Leaves(true)))
	return err
}

func choices(value *kong.Value) string { return strings.ReplaceAll(value.Enum, ",", " ") }

func argumentChoices(command *kong.Node) string {
	if len(command.Positional) == 0 {
		return ""
	}
	return choices(command.Positional[0])
}

// bashCompletion leaves the shell to offer file names where it has no word.
func bashCompletion(commands []*kong.Node) string {
	var names []string
	var cases strings.Builder
	for _, command := range commands {
		names = append(names, command.Name)
		flags := "--help"
		for _, flag := range command.Flags {
			if flags += " --" + flag.Name; !flag.IsBool() {
				fmt.Fprintf(&cases, "    %s:--%s:*) offered='%s' ;;\n", command.Name, flag.Name, choices(flag.Value))
			}
		}
		fmt.Fprintf(&cases, "    %s:*:-*) offered='%s' ;;\n    %[1]s:*) offered='%[3]s' ;;\n", command.Name, flags, argumentChoices(command))
	}
	return fmt.Sprintf(`_recaudo() {
  local word="${COMP_WORDS[COMP_CWORD]}" offered=
  case "${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD-1]}:$word" in
%s  esac
  if [ "$COMP_CWORD" -eq 1 ]; then offered='%s --help'; fi
  COMPREPLY=($(compgen -W "$offered" -- "$word"))
}
complete -o default -F _recaudo recaudo
`, &cases, strings.Join(names, " "))
}

func zshCompletion(commands []*kong.Node) string {
	return "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }\nautoload -Uz bashcompinit && bashcompinit\n" + bashCompletion(commands)
}

func fishCompletion(commands []*kong.Node) string {
	var script strings.Builder
	escape := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace
	for _, command := range commands {
		fmt.Fprintf(&script, "complete -c recaudo -n __fish_use_subcommand -f -a %s -d '%s'\n", command.Name, escape(command.Help))
		within := "complete -c recaudo -n '__fish_seen_subcommand_from " + command.Name + "'"
		if words := argumentChoices(command); words != "" {
			fmt.Fprintf(&script, "%s -f -a '%s'\n", within, words)
		}
		for _, flag := range command.Flags {
			value := ""
			if flag.Enum != "" {
				value = " -x -a '" + choices(flag.Value) + "'"
			} else if !flag.IsBool() {
				value = " -r"
			}
			fmt.Fprintf(&script, "%s -l %s%s -d '%s'\n", within, flag.Name, value, escape(flag.Help))
		}
	}
	return script.String()
}
