package main

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// outline writes a package's exported declarations as Go that compiles, so that apidiff can read what a person reads.
// It has one name a line and no alignment, to keep diffs small.
func outline(pkg *types.Package) string {
	o := outliner{pkg: pkg, imports: map[string]bool{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			o.declare(object)
		}
	}
	if o.Len() == 0 {
		return ""
	}
	text := "package " + pkg.Name() + "\n\n"
	for _, path := range slices.Sorted(maps.Keys(o.imports)) {
		text += fmt.Sprintf("import %q\n", path)
	}
	return text + "\n" + o.String()
}

type outliner struct {
	strings.Builder
	pkg     *types.Package
	imports map[string]bool
}

func (o *outliner) line(format string, args ...any) { fmt.Fprintf(o, format+"\n", args...) }

func (o *outliner) qualify(other *types.Package) string {
	if other == o.pkg {
		return ""
	}
	o.imports[other.Path()] = true
	return other.Name()
}

func (o *outliner) spell(t types.Type) string { return types.TypeString(t, o.qualify) }

func (o *outliner) declare(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		declared := " " + o.spell(object.Type())
		if strings.HasPrefix(declared, " untyped") {
			declared = ""
		}
		o.line("const %s%s = %s", object.Name(), declared, object.Val().ExactString())
	case *types.Var:
		o.line("var %s %s", object.Name(), o.spell(object.Type()))
	case *types.Func:
		o.function("", object)
	case *types.TypeName:
		if named, ok := object.Type().(*types.Named); ok {
			o.named(named)
		} else {
			o.line("type %s = %s", o.spell(object.Type()), o.spell(types.Unalias(object.Type())))
		}
	}
}

func (o *outliner) function(receiver string, f *types.Func) {
	o.line("func %s%s%s { panic(0) }", receiver, f.Name(), strings.TrimPrefix(o.spell(f.Type()), "func"))
}

func (o *outliner) named(t *types.Named) {
	if fields, ok := t.Underlying().(*types.Struct); ok {
		o.line("type %s struct {", o.spell(t))
		o.fields(fields)
		o.line("}")
	} else {
		o.line("type %s %s", o.spell(t), o.spell(t.Underlying()))
	}
	for _, method := range slices.SortedFunc(t.Methods(), func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) }) {
		if method.Exported() {
			o.function("("+o.spell(method.Signature().Recv().Type())+") ", method)
		}
	}
}

// fields keeps of the unexported ones only what users can tell: whether they forbid ==.
func (o *outliner) fields(s *types.Struct) {
	canCompare := true
	for i := range s.NumFields() {
		field, tag := s.Field(i), ""
		if s.Tag(i) != "" {
			tag = fmt.Sprintf(" %#q", s.Tag(i))
		}
		switch {
		case !field.Exported():
			canCompare = canCompare && types.Comparable(field.Type())
		case field.Embedded():
			o.line("\t%s%s", o.spell(field.Type()), tag)
		default:
			o.line("\t%s %s%s", field.Name(), o.spell(field.Type()), tag)
		}
	}
	if !canCompare {
		o.line("\t_ [0]func()")
	}
}
