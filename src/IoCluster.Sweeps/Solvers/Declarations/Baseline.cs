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

    /// <summary>What messages call it, such as "gamma = 0".</summary>
    public string Name { get; init; } =
        string.Join(", ", values.Select(pair => $"{pair.Axis.Name} = {Numbers.Format(pair.Value)}"));

    /// <summary>The speed-up from two times. It is NaN unless both are finite and known.</summary>
    public static double Ratio(double baseline, double time) =>
        double.IsFinite(baseline) && double.IsFinite(time) ? baseline / time : double.NaN;

    /// <summary>Its value on the axis or column of this name, or null where it keeps the point's value.</summary>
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
        bool saysItAlready = row.Status == status && message.Length > 0 && row.Message.Contains(message);
        if (!row.Status.HasValue() || !status.IsDoubtful() || saysItAlready)
        {
            return row;
        }

        string effect = status == Status.Inexact ? "speedup is in doubt" : "there is no speedup";
        string doubt = $"{effect}, since the baseline at {Name} is {status.Name()}";

        // The baseline's remarks are passed on, except for those that the row makes itself.
        IEnumerable<string> newRemarks = message.Split(Row.Separator).Except(row.Message.Split(Row.Separator));
        string reasons = string.Join(Row.Separator, newRemarks);
        if (reasons.Length > 0)
        {
            doubt = $"{doubt}: {reasons}";
        }

        return new Row(Status.Inexact, row.Values, Row.JoinRemarks(row.Message, doubt));
    }
}
