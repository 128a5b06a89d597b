namespace IoCluster.Reports.Fits;

/// <summary>What a fit found for one curve: the law amplitude · x^−exponent, or why the rows do not give it.</summary>
internal sealed record ScalingLaw
{
    public Estimate Exponent { get; init; } = Estimate.Missing;

    public Estimate Amplitude { get; init; } = Estimate.Missing;

    public bool IsDeclined => double.IsNaN(Exponent.Value);

    /// <summary>The coordinates of the first and last rows that were used.</summary>
    public (double From, double To) Window { get; init; } = (double.NaN, double.NaN);

    /// <summary>How many rows were used.</summary>
    public int Points { get; init; }

    /// <summary>How many corrections to scaling were fitted.</summary>
    public int Corrections { get; init; }

    /// <summary>How much the slope of a plain power law differs between the two halves of the window.</summary>
    public double Drift { get; init; } = double.NaN;

    /// <summary>Why the fit was declined.</summary>
    public string Reason { get; init; } = "";

    /// <summary>The coordinates at which a declined curve needs rows, if rows can help.</summary>
    public (double From, double To) RangeToAdd { get; init; } = (double.NaN, double.NaN);
}
