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

    /// <summary>A run holds several samples where one is too small to be stored alone.</summary>
    public int SamplesPerRun { get; init; } = 1;

    /// <summary>How many of a point's first runs hold something other than samples.</summary>
    public int OtherRuns { get; init; }

    /// <summary>The samples that a point begins with.</summary>
    public int FirstCount => InWholeRuns(FewestSamples);

    /// <summary>The one spelling of 5% and of 0.05.</summary>
    public static string Canonical(string text)
    {
        string typed = Numbers.Plain(text).Trim();
        bool isPercent = typed.EndsWith('%');
        double number = Numbers.Parse(isPercent ? typed[..^1] : typed);
        double fraction = isPercent ? number / 100 : number;
        if (!Fractions.Contains(fraction))
        {
            throw new InputException(
                $"{Numbers.Quote(typed)} is not allowed: it must be from 0.1% to 50%, written as in 5% or 0.05");
        }

        // In binary, 1.1/100 is not the number that 0.011 is read as, so the division is done in decimal.
        return Numbers.Format(isPercent ? (double)((decimal)number / 100) : number);
    }

    /// <summary>
    /// The next of 16, 24, 32, 48, 64, 96, …. They are the same for every target, so a looser one needs no new work.
    /// </summary>
    public int CountAfter(int samples)
    {
        int powerOfTwoBelow = 1 << BitOperations.Log2((uint)samples);
        return InWholeRuns(samples + (powerOfTwoBelow / 2));
    }

    /// <summary>The runs that a point with so many samples has.</summary>
    public int RunsFor(int samples) => OtherRuns + ((samples + SamplesPerRun - 1) / SamplesPerRun);

    /// <summary>The row of a point that has reached the cap with this error, which is above the target.</summary>
    public Row Missed(Row row, double error)
    {
        if (!row.Status.HasValue())
        {
            return row;
        }

        // The error is rounded up, so that it never reads as the target itself.
        double percent = Math.Ceiling(error * 10_000) / 100;
        string found = double.IsFinite(error)
            ? Invariant($"{Column} has an error of {percent}%")
            : $"the error of {Column} is not known";
        string wanted = Invariant($"--error asks for {Error * 100:0.#####}%");
        string advice = Cap < HighestCap ? "raise --samples" : "the method takes no more";
        string remark = $"{found} at the cap of {Cap} samples, and {wanted}: {advice}";
        return new Row(Status.Inexact, row.Values, Row.JoinRemarks(remark, row.Message));
    }

    /// <summary>Rounds a number of samples up until it fills its last run, but not beyond the cap.</summary>
    private int InWholeRuns(int samples) => Math.Min(Cap, (RunsFor(samples) - OtherRuns) * SamplesPerRun);
}
