using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The point that a speed-up is measured from: the same point, with these values on these axes. An optional axis that a
/// sweep does not give stays absent.
/// </summary>
internal sealed class Baseline(params (Axis Axis, double Value)[] values)
{
    /// <summary>The column that is measured from it.</summary>
    public const string Speedup = "speedup";

    /// <summary>Such as "gamma = 0".</summary>
    public string Name { get; init; } =
        string.Join(", ", values.Select(pair => $"{pair.Axis.Name} = {Numbers.Format(pair.Value)}"));

    /// <summary>The speed-up from two times. It is NaN unless both are finite and known.</summary>
    public static double Ratio(double baseline, double time) =>
        double.IsFinite(baseline) && double.IsFinite(time) ? baseline / time : double.NaN;

    /// <summary>Its value on an axis or in its column, or null where it has that of its point.</summary>
    public double? ValueOf(string axis) => values
        .Where(pair => Axis.ColumnOf(pair.Axis.Name) == Axis.ColumnOf(axis))
        .Select(pair => (double?)pair.Value)
        .FirstOrDefault();

    /// <summary>A speed-up is only as good as its baseline, so a row carries any doubt about that.</summary>
    /// <param name="row">The row of a point that is not the baseline itself.</param>
    /// <param name="status">The status of the baseline, which is finished.</param>
    /// <param name="message">Its message.</param>
    public Row Weigh(Row row, Status status, string message)
    {
        bool hasValue = row.Status.IsGood() || row.Status == Status.Inexact;
        bool saysItAlready = row.Status == status && message.Length > 0 && row.Message.Contains(message);
        if (!hasValue || !status.IsDoubtful() || saysItAlready)
        {
            return row;
        }

        string effect = status == Status.Inexact ? "speedup is in doubt" : "there is no speedup";
        string doubt = $"{effect}, since the baseline at {Name} is {status.Name()}";
        string news = string.Join("; ", message.Split("; ").Except(row.Message.Split("; ")));
        doubt = news.Length == 0 ? doubt : $"{doubt}: {news}";
        return new Row(Status.Inexact, row.Values, row.Message.Length == 0 ? doubt : $"{row.Message}; {doubt}");
    }
}
