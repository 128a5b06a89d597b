using System.Globalization;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Fits;

/// <summary>The fits of a sweep as a table for scripts, and as lines for people.</summary>
internal static class FitReport
{
    public static Table TableOf(SweepFits fits)
    {
        string axis = fits.Asymptote.Axis;
        Field[] fields =
        [
            .. fits.Keys.Select(key => new Field(key)),
            Field.Text("status"), new("exponent"), new("exponent_error"), new("amplitude"), new("amplitude_error"),
            new($"{axis}_from"), new($"{axis}_to"), new("points", FieldKind.Whole), new("corrections", FieldKind.Whole),
            new("exponent_drift"), new("left_out", FieldKind.Whole), new("add_from"), new("add_to"),
            Field.Text("column"), Field.Text("message"),
        ];
        Cell[] Line(CurveFit curve)
        {
            ScalingLaw law = curve.Law;
            string message = Prose.Join("; ", Refusal(law, axis), LeftOut([curve]));
            return
            [
                .. curve.Key,
                law.IsDeclined ? "declined" : "ok",
                law.Exponent.Value, law.Exponent.Error, law.Amplitude.Value, law.Amplitude.Error,
                law.Window.From, law.Window.To, law.Points, law.Corrections,
                law.Drift, curve.LeftOut.Values.Sum(), law.RangeToAdd.From, law.RangeToAdd.To,
                fits.Column, message,
            ];
        }

        return new Table(fields, fits.Curves.Select(Line));
    }

    /// <summary>A line of headings, and a line for each curve.</summary>
    public static string Text(SweepFits fits)
    {
        string axis = fits.Asymptote.Axis;
        string[] Cells(CurveFit curve)
        {
            ScalingLaw law = curve.Law;
            IEnumerable<string> key = curve.Key.Select(Axis.Format);
            if (law.IsDeclined)
            {
                return [.. key, $"declined: {Refusal(law, axis)}"];
            }

            string exponent = law.Exponent.Error == 0 ? $"{law.Exponent} (fixed)" : $"{law.Exponent}";
            string window = $"{Short(law.Window.From)}..{Short(law.Window.To)}";
            return [.. key, exponent, $"{law.Amplitude}", window, $"{law.Points}", $"{law.Corrections}"];
        }

        string[] headings = [.. fits.Keys, "exponent", "amplitude", axis, "points", "corrections"];
        string[][] lines = [headings, .. fits.Curves.Select(Cells)];

        // The last cell of a line may run on, so that a long reason does not widen its column.
        int WidthOf(int column) => lines.Where(line => column < line.Length - 1).Max(line => line[column].Length);
        int[] widths = [.. Enumerable.Range(0, headings.Length - 1).Select(WidthOf), 0];
        string Padded(string[] line) => string.Join("  ", line.Zip(widths, (cell, width) => cell.PadRight(width)));
        return string.Join('\n', lines.Select(line => Padded(line).TrimEnd()));
    }

    /// <summary>The law, how many curves were declined, and which rows were left out.</summary>
    public static IEnumerable<string> Summary(SweepFits fits)
    {
        string power = fits.Asymptote.IsAtZero
            ? "epsilon^-exponent as epsilon goes to 0"
            : "|gamma|^exponent at large |gamma|";
        int fitted = fits.Curves.Count(curve => !curve.Law.IsDeclined);
        string count = fitted == fits.Curves.Count ? $"{fitted}" : $"{fitted} of {fits.Curves.Count}";
        string curves = fits.Curves.Count == 1 ? "curve" : "curves";
        string settings = fits.Settings.Length > 0 ? $" ({Prose.WithoutBraces(fits.Settings)})" : "";
        yield return fits.Curves.Count == 0
            ? "warning: there are no rows to fit yet"
            : $"Fitted {count} {curves} by {fits.Column} = amplitude * {power}{settings}";
        string leftOut = LeftOut(fits.Curves);
        if (leftOut.Length > 0)
        {
            yield return $"note: {leftOut}";
        }
    }

    /// <summary>Why a fit was declined and what to add, or nothing if it was not.</summary>
    private static string Refusal(ScalingLaw law, string axis)
    {
        (double from, double to) = law.RangeToAdd;
        if (double.IsNaN(from))
        {
            return law.Reason;
        }

        return $"{law.Reason}. Add {axis} from {Numbers.Format(from)} to {Numbers.Format(to)}";
    }

    /// <summary>Such as "left out 2 frozen and 1 inexact rows".</summary>
    private static string LeftOut(IEnumerable<CurveFit> curves)
    {
        OrderedDictionary<string, long> counts = [];
        foreach ((Status status, long rows) in curves.SelectMany(curve => curve.LeftOut))
        {
            // A row with a good status was left out because it has no value in the column.
            string name = status.IsGood() ? "empty" : status.Name();
            counts[name] = counts.GetValueOrDefault(name) + rows;
        }

        string listed = string.Join(" and ", counts.Select(count => $"{count.Value} {count.Key}"));
        string noun = counts.Values.Sum() == 1 ? "row" : "rows";
        return counts.Count == 0 ? "" : $"left out {listed} {noun}";
    }

    private static string Short(double value) =>
        Numbers.Format(Numbers.Parse(value.ToString("g4", CultureInfo.InvariantCulture)));
}
