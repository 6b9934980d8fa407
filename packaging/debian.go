package main

import (
	"compress/gzip"
	"crypto/md5"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

const debianDocs = "usr/share/doc/recaudo"

var completionPaths = map[string]string{
	"bash": "usr/share/bash-completion/completions/recaudo",
	"fish": "usr/share/fish/vendor_completions.d/recaudo.fish",
	"zsh":  "usr/share/zsh/vendor-completions/_recaudo",
}

// debianPackage writes the format of deb(5) itself, so that a release can be built on any system.
func (r release) debianPackage(t target, binary []byte, papers tree) ([]byte, error) {
	data, err := r.debianData(binary, papers)
	if err != nil {
		return nil, err
	}
	control, err := r.debianControl(t, data)
	if err != nil {
		return nil, err
	}
	deb := r.appendMember([]byte("!<arch>\n"), "debian-binary", []byte("2.0\n"))
	for _, part := range []struct {
		name  string
		files tree
	}{{"control.tar.gz", control}, {"data.tar.gz", data}} {
		packed, err := part.files.tarGz("./", r.date)
		if err != nil {
			return nil, err
		}
		deb = r.appendMember(deb, part.name, packed)
	}
	return deb, nil
}

// appendMember adds to an ar archive, whose members begin at even offsets.
func (r release) appendMember(archive []byte, name string, content []byte) []byte {
	archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8s%-10d`\n%s", name, r.date.Unix(), 0, 0, "100644", len(content), content)
	if len(content)%2 == 1 {
		archive = append(archive, '\n')
	}
	return archive
}

// debianData is what the package installs.
func (r release) debianData(binary []byte, papers tree) (tree, error) {
	sources, err := r.debianSources()
	if err != nil {
		return nil, err
	}
	changelog, err := compress(sources["changelog"].content, gzip.BestCompression)
	if err != nil {
		return nil, err
	}
	data := tree{
		"usr/bin/recaudo":                        {binary, executable},
		"usr/lib/systemd/system/recaudo.service": sources["recaudo.service"],
		"usr/share/lintian/overrides/recaudo":    sources["lintian-overrides"],
		debianDocs + "/changelog.gz":             {changelog, plain},
		debianDocs + "/copyright":                {fmt.Appendf(nil, "%s\nFor the libraries that are compiled in, see %s.\n", papers["LICENSE"].content, noticesName), plain},
	}
	data.graft(debianDocs, papers)
	for shell, path := range completionPaths {
		script, err := host.goTool("run", mainPackage, "completion", shell)
		if err != nil {
			return nil, err
		}
		if shell == "zsh" {
			// zsh runs this file as the completion function, at the first Tab. The script replaces that function, which is then called.
			script = fmt.Appendf(nil, "#compdef recaudo\n%s_bash_complete -o default -F _recaudo\n", script)
		}
		data[path] = file{script, plain}
	}
	return data, nil
}

// debianControl is what dpkg itself reads and runs.
func (r release) debianControl(t target, data tree) (tree, error) {
	var sums []byte
	kibibytes := 0
	for _, name := range data.names() {
		sums = fmt.Appendf(sums, "%x  %s\n", md5.Sum(data[name].content), name)
		kibibytes += len(data[name].content)/1024 + 1
	}
	sources, err := r.debianSources("@ARCH@", t.arch, "@SIZE@", strconv.Itoa(kibibytes))
	if err != nil {
		return nil, err
	}
	control := tree{"control": sources["control"], "md5sums": {sums, plain}}
	for _, script := range []string{"postinst", "prerm", "postrm"} {
		control[script] = file{sources[script].content, executable}
	}
	return control, nil
}

// debianSources reads packaging/debian and fills in its blanks, given as names and values in turn.
func (r release) debianSources(blanks ...string) (tree, error) {
	const folder = "packaging/debian/"
	fill := strings.NewReplacer(append(blanks,
		"@VERSION@", strings.ReplaceAll(r.version, "-", "~"), // so that 1.0.0-rc.1 sorts before 1.0.0
		"@DATE@", r.date.Format(time.RFC1123Z),
		"\r\n", "\n", // a checkout on Windows would break the scripts
	)...)
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	sources := tree{}
	for _, entry := range entries {
		text, err := os.ReadFile(folder + entry.Name())
		if err != nil {
			return nil, err
		}
		sources[entry.Name()] = file{[]byte(fill.Replace(string(text))), plain}
	}
	return sources, nil
}
