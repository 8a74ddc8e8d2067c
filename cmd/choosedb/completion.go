package main

import (
	"maps"
	"slices"

	"github.com/spf13/cobra"
)

// addCompletions tells cobra's completion what the commands' arguments and flags take. The rest complete as files.
func addCompletions(root *cobra.Command) {
	words := func(all ...string) cobra.CompletionFunc {
		return cobra.FixedCompletions(all, cobra.ShellCompDirectiveNoFileComp)
	}
	files := func(endings ...string) cobra.CompletionFunc {
		return cobra.FixedCompletions(endings, cobra.ShellCompDirectiveFilterFileExt)
	}
	folders := cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	for _, command := range root.Commands() {
		names := slices.Sorted(maps.Keys(formats))
		switch command.Name() {
		case "run", "test":
			command.ValidArgsFunction = files("sql")
		case "shell", "serve", "dump", "version":
			command.ValidArgsFunction = cobra.NoFileCompletions
			names = slices.DeleteFunc(names, func(name string) bool { return formats[name].workbook })
		}
		for flag, complete := range map[string]cobra.CompletionFunc{
			"data": folders, "files": folders, "report": files("html"), "junit": files("xml"),
			"execute": words(), "attach": words(), "listen": words(),
			"format":      words(names...),
			"file-format": words("csv", "tsv", "xlsx", "jsonl"),
			"encoding":    words("utf-8", "utf-16le", "utf-16be", "windows-1250", "windows-1251", "windows-1252", "shift_jis", "gbk"),
			"date-order":  words("dmy", "mdy"),
			"decimal":     words("point", "comma"),
			"log-level":   words("debug", "info", "warn", "error"),
			"log-format":  words("text", "json"),
		} {
			_ = command.RegisterFlagCompletionFunc(flag, complete) // it fails for a flag that the command lacks
		}
	}
}
