package main

import "strings"

func examples(lines ...string) string { return "Examples:\n\n  " + strings.Join(lines, "\n  ") }

func (demoCommand) Help() string {
	return examples("recaudo demo", "recaudo demo --listen 127.0.0.1:9000")
}

func (initCommand) Help() string {
	return examples("recaudo init", "recaudo init --config staging.toml")
}

func (serveCommand) Help() string {
	return examples("recaudo serve", "recaudo serve --config /etc/recaudo/recaudo.toml")
}

func (sandboxCommand) Help() string {
	return examples("recaudo sandbox", "recaudo sandbox --listen 0.0.0.0:8090 --notify-any-host")
}

func (signCommand) Help() string {
	return "The digest alone goes to standard output.\n\n" + examples(
		"recaudo sign merchantId=508029 referenceCode=TestPayU amount=20000 currency=COP",
		"recaudo sign --account izipay-pe < fields.txt")
}

func (verifyCommand) Help() string {
	return "It exits with 1 on a mismatch, and names the cause if it is a usual one.\n\n" + examples(
		"recaudo verify 'https://shop.example/response?merchantId=508029&...'",
		"recaudo verify --account payu-co < confirmation.txt")
}

func (doctorCommand) Help() string {
	return "Run it while the service is up. It exits with 1 on a fault.\n\n" +
		examples("recaudo doctor", "recaudo doctor --config /etc/recaudo/recaudo.toml")
}

func (backupCommand) Help() string { return examples("recaudo backup recaudo-2026-03-31.db") }

func (restoredCommand) Help() string {
	return "Run it while the service is stopped. A copy that backup made does not need it.\n\n" + examples("recaudo restored")
}

func (copyCommand) Help() string {
	return "Stop the service first.\n\n" + examples("recaudo copy --to postgres://recaudo@localhost/recaudo")
}

func (completionCommand) Help() string {
	return examples("source <(recaudo completion bash)", "source <(recaudo completion zsh)", "recaudo completion fish | source")
}

func (versionCommand) Help() string { return examples("recaudo version") }
