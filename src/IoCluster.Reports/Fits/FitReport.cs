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
            string[] remarks = [Refusal(law, axis), LeftOut([curve])];
            return
            [
                .. curve.Key,
                law.IsDeclined ? "declined" : "ok",
                law.Exponent.Value, law.Exponent.Error, law.Amplitude.Value, law.Amplitude.Error,
                law.Window.From, law.Window.To, law.Points, law.Corrections,
                law.Drift, curve.LeftOut.Values.Sum(), law.RangeToAdd.From, law.RangeToAdd.To,
                fits.Column, string.Join("; ", remarks.Where(remark => remark.Length > 0)),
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
            string exponent = law.Exponent.Error == 0 ? $"{law.Exponent} (fixed)" : $"{law.Exponent}";
            string Window() => $"{Short(law.Window.From)}..{Short(law.Window.To)}";
            string[] found = law.IsDeclined
                ? [$"declined: {Refusal(law, axis)}"]
                : [exponent, $"{law.Amplitude}", Window(), $"{law.Points}", $"{law.Corrections}"];
            return [.. curve.Key.Select(Axis.Format), .. found];
        }

        string[][] lines =
            [[.. fits.Keys, "exponent", "amplitude", axis, "points", "corrections"], .. fits.Curves.Select(Cells)];

        // The last cell of a line may run on, so that a long reason does not widen its column.
        int WidthOf(int column) => lines.Where(line => column < line.Length - 1).Max(line => line[column].Length);
        int[] widths = [.. Enumerable.Range(0, lines[0].Length - 1).Select(WidthOf), 0];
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
        string settings = fits.Settings.Length > 0 ? $" ({string.Concat(fits.Settings.Split('{', '}'))})" : "";
        yield return fits.Curves.Count == 0
            ? "warning: there are no rows to fit yet"
            : $"Fitted {count} {curves} by {fits.Column} = amplitude * {power}{settings}";
        if (LeftOut(fits.Curves) is { Length: > 0 } leftOut)
        {
            yield return $"note: {leftOut}";
        }
    }

    /// <summary>Why a fit was declined and what to add, or nothing if it was not.</summary>
    public static string Refusal(ScalingLaw law, string axis) => double.IsNaN(law.RangeToAdd.From)
        ? law.Reason
        : $"{law.Reason}. Add {axis} from {Numbers.Format(law.RangeToAdd.From)} to {Numbers.Format(law.RangeToAdd.To)}";

    /// <summary>Such as "left out 2 frozen and 1 inexact rows".</summary>
    private static string LeftOut(IEnumerable<CurveFit> curves)
    {
        (string Name, long Count)[] counts =
        [
            .. from pair in curves.SelectMany(curve => curve.LeftOut)
               group pair.Value by pair.Key.IsGood() ? "empty" : pair.Key.Name() into rows
               select (rows.Key, rows.Sum()),
        ];
        string listed = string.Join(" and ", counts.Select(count => $"{count.Count} {count.Name}"));
        string noun = counts is [(_, 1)] ? "row" : "rows";
        return counts.Length == 0 ? "" : $"left out {listed} {noun}";
    }

    private static string Short(double value) =>
        Numbers.Format(Numbers.Parse(value.ToString("g4", CultureInfo.InvariantCulture)));
}
