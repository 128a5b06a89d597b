using System.Numerics;
using IoCluster.Sweeps.Input;
using static System.FormattableString;

namespace IoCluster.Sweeps.Solvers;

/// <summary>What <c>--error</c> asks of every point, and the numbers of samples that a point may end with.</summary>
/// <param name="Error">The relative standard error that is wanted.</param>
/// <param name="Column">The time that is to have it.</param>
/// <param name="Cap">The most samples that a point may have.</param>
/// <param name="HighestCap">The most that the method allows.</param>
internal sealed record ErrorTarget(double Error, string Column, int Cap, int HighestCap)
{
    public const string Key = "error";
    public const int FewestSamples = 16;

    private static readonly Bounds Fractions = new(0.001, 0.5);

    /// <summary>More than one where a sample is too small to be stored alone.</summary>
    public int SamplesPerRun { get; init; } = 1;

    /// <summary>The first runs of a point, which hold no samples.</summary>
    public int OtherRuns { get; init; }

    public int FirstCount => InWholeRuns(FewestSamples);

    /// <summary>The one spelling of 5% and of 0.05.</summary>
    public static string Canonical(string text)
    {
        string typed = Numbers.Plain(text).Trim();
        bool isPercent = typed.EndsWith('%');
        double number = Numbers.Parse(isPercent ? typed[..^1] : typed);
        if (!Fractions.Contains(isPercent ? number / 100 : number))
        {
            throw new InputException(
                $"{Numbers.Quote(typed)} is not allowed: it must be from 0.1% to 50%, written as in 5% or 0.05");
        }

        // In binary, 1.1/100 is not the number that 0.011 is read as.
        return Numbers.Format(isPercent ? (double)((decimal)number / 100) : number);
    }

    /// <summary>
    /// The next of 16, 24, 32, 48, 64, 96, …. They are the same for every target, so a looser one needs no new work.
    /// </summary>
    public int CountAfter(int samples) => InWholeRuns(samples + ((1 << BitOperations.Log2((uint)samples)) / 2));

    public int RunsFor(int samples) => OtherRuns + ((samples + SamplesPerRun - 1) / SamplesPerRun);

    /// <summary>The row of a point that has reached the cap with this error, which is above the target.</summary>
    public Row Missed(Row row, double error)
    {
        if (!row.Status.IsGood() && row.Status != Status.Inexact)
        {
            return row;
        }

        // It is rounded up, so that it never reads as the target itself.
        string found = double.IsFinite(error)
            ? Invariant($"{Column} has an error of {Math.Ceiling(error * 10_000) / 100}%")
            : $"the error of {Column} is not known";
        string advice = Cap < HighestCap ? "raise --samples" : "the method takes no more";
        string message = Invariant($"{found} at the cap of {Cap} samples, and --error asks for {Error * 100:0.#####}%");
        message = $"{message}: {advice}";
        return new Row(Status.Inexact, row.Values, row.Message.Length == 0 ? message : $"{message}; {row.Message}");
    }

    private int InWholeRuns(int samples) => Math.Min(Cap, (RunsFor(samples) - OtherRuns) * SamplesPerRun);
}
