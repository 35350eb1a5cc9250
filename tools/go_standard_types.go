//go:build ignore

// Prints the table of the standard library's types that the Go surface reads:
//
//	go run tools/go_standard_types.go > bot/semver_bot/_surfaces/go/resolving/standard_types.txt
package main

import (
	"fmt"
	"go/importer"
	"go/types"
	"log"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// Callers cannot import the first two, and the types of the last differ by platform.
var leftOut = regexp.MustCompile(`(^|/)(internal|vendor|syscall)(/|$)`)

func main() {
	listing, err := exec.Command("go", "list", "std").Output()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("# Written by tools/go_standard_types.go with %s.\n", runtime.Version())
	fmt.Println("# A line has a type, its underlying form, whether == works, and its members. An alias has its target.")
	loader := importer.Default()
	for _, path := range strings.Fields(string(listing)) {
		if leftOut.MatchString(path) {
			continue
		}
		pkg, err := loader.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && object.Exported() {
				describe(path+"."+name, object)
			}
		}
	}
}

func describe(key string, object *types.TypeName) {
	t := types.Unalias(object.Type())
	if named, ok := t.(*types.Named); ok && object.IsAlias() && !leftOut.MatchString(named.Obj().Pkg().Path()) {
		fmt.Printf("%s = %s.%s\n", key, named.Obj().Pkg().Path(), named.Obj().Name())
		return
	}
	comparable := "!="
	if types.Comparable(t) {
		comparable = "=="
	}
	fmt.Println(strings.Join(append([]string{key, form(t), comparable}, members(t)...), " "))
}

func form(t types.Type) string {
	switch underlying := t.Underlying().(type) {
	case *types.Basic:
		return types.Typ[underlying.Kind()].Name()
	case *types.Signature:
		return "func"
	default:
		return strings.ToLower(strings.TrimPrefix(fmt.Sprintf("%T", underlying), "*types."))
	}
}

// members lists the exported fields and methods that a selector reaches, promoted ones included.
func members(t types.Type) []string {
	names := fields(t, map[types.Type]bool{})
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				names = append(names, method.Obj().Name())
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func fields(t types.Type, seen map[types.Type]bool) (names []string) {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	structure, ok := t.Underlying().(*types.Struct)
	if !ok || seen[t] {
		return nil
	}
	seen[t] = true
	for field := range structure.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fields(field.Type(), seen)...)
		}
	}
	return names
}
