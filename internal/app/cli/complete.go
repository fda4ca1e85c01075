package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/lists"
)

// complete offers words for a flag's value in the shell.
func complete(command *cobra.Command, flag string, words []string) {
	// This fails only for a flag that was not added.
	_ = command.RegisterFlagCompletionFunc(flag, func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		before := typed[:strings.LastIndexAny(typed, ",=")+1] // the finished part of a list, or a column
		return startingWith(typed, before, words), cobra.ShellCompDirectiveNoFileComp
	})
}

func startingWith(typed, prefix string, words []string) []string {
	whole := lists.Map(words, func(word string) string { return prefix + word })
	return lists.Filter(whole, func(word string) bool { return strings.HasPrefix(word, typed) })
}

// completeData offers the embedded data sets, and files where none matches.
func completeData(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return startingWith(typed, source.DatasetPrefix, datasetNames()), cobra.ShellCompDirectiveDefault
}

func datasetNames() []string {
	return lists.Map(datasets.All(), func(d datasets.Dataset) string { return d.Name })
}
