package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/output/report"
)

func (a *app) familiesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "families",
		Short:   "List the families, with their generators and ranges",
		Example: `  fitcop families`,
		Args:    noArguments,
		RunE:    func(*cobra.Command, []string) error { return a.print(report.NewFamilies()) },
	}
}

func (a *app) datasetsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "datasets [NAME]",
		Short: "List the embedded data sets, or write one as CSV",
		Example: `  fitcop datasets
  fitcop datasets loss > loss.csv`,
		Args: arguments(0, 1, "at most one NAME"), ValidArgs: datasetNames(),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.print(report.NewDatasets(a.wording))
			}
			dataset, err := datasets.Lookup(strings.TrimPrefix(args[0], source.DatasetPrefix))
			if err != nil {
				return err
			}
			_, err = io.Copy(a.stdout, dataset.CSV())
			return err
		},
	}
}
