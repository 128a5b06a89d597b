using System.Globalization;
using IoCluster.Reports.Plots;

namespace IoCluster.Reports.Paper;

/// <summary>
/// Something that the paper says, beside what is computed here. The verdict follows from two numbers.
/// </summary>
/// <param name="Name">A word for scripts.</param>
/// <param name="Statement">The claim.</param>
/// <param name="Paper">The paper's value.</param>
/// <param name="Ours">Ours, and where it was taken.</param>
/// <param name="Test">What <paramref name="Measured"/> is.</param>
/// <param name="Measured">A number that is small if the claim is true.</param>
/// <param name="Limit">How large it may be.</param>
internal sealed record Claim(
    string Name, string Statement, string Paper, string Ours, string Test, double Measured, double Limit)
{
    public bool Holds => Measured <= Limit;

    public string Verdict
    {
        get
        {
            if (Holds)
            {
                return "holds";
            }

            // A measurement that is NaN lies neither within the limit nor beyond it.
            return Measured > Limit ? "does not hold" : "undecided";
        }
    }

    /// <summary>A number in a claim's text.</summary>
    public static string Text(double value, int digits = 4) =>
        double.IsFinite(value) ? Scale.Text(value, digits) : value.ToString(CultureInfo.InvariantCulture);

    public static string Text(IEnumerable<double> values, int digits = 4) =>
        string.Join(", ", values.Select(value => Text(value, digits)));

    /// <summary>
    /// The largest of some numbers. Unlike Max it is NaN if one of them is, so that a missing value decides nothing.
    /// </summary>
    public static double Worst(IEnumerable<double> values) => values.Aggregate(Math.Max);

    /// <summary>The largest ratio of a value to the one before it. It is below 1 if they fall.</summary>
    public static double WorstStep(IEnumerable<double> values) =>
        Worst(values.Zip(values.Skip(1), (before, after) => after / before));

    /// <summary>The relative deviation of a value from the expected one.</summary>
    public static double Off(double value, double expected) => Math.Abs((value / expected) - 1);
}
