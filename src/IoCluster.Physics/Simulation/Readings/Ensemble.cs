namespace IoCluster.Physics.Simulation;

/// <summary>
/// Samples at one horizon: their mean, and errors by jackknife. Sums run in the order of the samples' indices.
/// </summary>
internal sealed class Ensemble
{
    /// <summary>A swing of C₁₂ counts as a peak only if it is so many errors high.</summary>
    private const double PeakSignificance = 3;

    private readonly SortedList<int, Measurement> _samples;

    /// <summary>For each sample that has been left out so far, the mean of the others.</summary>
    private readonly Dictionary<int, Measurement> _leftOut = [];

    /// <param name="samples">At least one, by index.</param>
    public Ensemble(SortedList<int, Measurement> samples)
    {
        _samples = samples;
        double[] mean = new double[samples.Values[0].Values.Length];
        foreach (Measurement sample in samples.Values)
        {
            ReadOnlySpan<double> values = sample.Values.Span;
            for (int i = 0; i < mean.Length; i++)
            {
                mean[i] += values[i];
            }
        }

        Mean = samples.Values[0] with { Values = Array.ConvertAll(mean, sum => sum / samples.Count) };
    }

    public IReadOnlyDictionary<int, Measurement> Samples => _samples;

    public int Count => _samples.Count;

    public Measurement Mean { get; }

    /// <summary>
    /// The jackknife's error of f(mean of one ensemble, mean of another). A sample is left out of both at once, so what
    /// the two share through the same couplings cancels. It is NaN for a single sample, and infinite if f has no value
    /// once some sample is left out.
    /// </summary>
    public static double PairedError(Ensemble first, Ensemble second, Func<Measurement, Measurement, double> f)
    {
        if (first.Count < 2 || second.Count < 2 || double.IsNaN(f(first.Mean, second.Mean)))
        {
            return double.NaN;
        }

        // The variance is (n − 1) times the mean square deviation of the n values with one sample left out.
        IEnumerable<int> indices = first._samples.Keys.Union(second._samples.Keys);
        double[] values = [.. indices.Select(i => f(first.Without(i), second.Without(i)))];
        double mean = values.Average();
        double variance = (values.Length - 1) * values.Average(value => (value - mean) * (value - mean));
        return double.IsNaN(variance) ? double.PositiveInfinity : Math.Sqrt(variance);
    }

    /// <summary>The error of f(mean).</summary>
    public double Error(Func<Measurement, double> f) => PairedError(this, this, (mean, _) => f(mean));

    /// <summary>The mean, with C₁₁ moved up by so many standard errors at each lag. It needs two samples.</summary>
    public Measurement Raised(double errors)
    {
        double[] values = Mean.Values.ToArray();
        for (int lag = 0; lag < Mean.LagCount; lag++)
        {
            double mean = Mean[Component.C11, lag];
            double squares = 0;
            foreach (Measurement sample in _samples.Values)
            {
                double deviation = sample[Component.C11, lag] - mean;
                squares += deviation * deviation;
            }

            double standardError = Math.Sqrt(squares / (Count * (Count - 1.0)));
            values[Measurement.FirstCurvePlace + lag] += errors * standardError;
        }

        return Mean with { Values = values };
    }

    /// <summary>
    /// When C₁₂ has its peak, or NaN if no swing stands out from the noise. A finite system adds the overlap to C₁₂ at
    /// all times, and late lags are the noisiest. So the peak is the turning point that is most surely far from C₁₂(0).
    /// </summary>
    public double PeakTime()
    {
        double time = double.NaN;
        double best = 0;
        double noise = 0;
        for (int lag = 1; lag < Mean.LagCount - 1; lag++)
        {
            double Swing(Measurement curves) => curves[Component.C12, lag] - curves.Overlap;
            double swing = Swing(Mean);
            double slopeBefore = Mean.Slope(Component.C12, lag - 1);
            double slopeAfter = Mean.Slope(Component.C12, lag);
            bool turnsBack = slopeBefore * swing > 0 && slopeAfter * swing <= 0;

            // Noise only grows with the lag, so a late error that a few samples make small by luck is not believed.
            noise = Count > 1 ? Math.Max(noise, Error(Swing)) : 0;
            double height = Math.Abs(swing) - (PeakSignificance * noise);
            if (turnsBack && height > best)
            {
                // The vertex of the parabola through this lag and its neighbours.
                double span = Mean.Time(lag + 1) - Mean.Time(lag - 1);
                time = (Mean.Time(lag - 1) + Mean.Time(lag) + (span * slopeBefore / (slopeBefore - slopeAfter))) / 2;
                best = height;
            }
        }

        return time;
    }

    /// <summary>The mean of all samples but one. It is the whole mean if there is no sample of that index.</summary>
    private Measurement Without(int index)
    {
        if (!_samples.TryGetValue(index, out Measurement sample))
        {
            return Mean;
        }

        if (!_leftOut.TryGetValue(index, out Measurement others))
        {
            double[] values = Mean.Values.ToArray();
            for (int i = 0; i < values.Length; i++)
            {
                values[i] += (values[i] - sample.Values.Span[i]) / (Count - 1);
            }

            others = Mean with { Values = values };
            _leftOut[index] = others;
        }

        return others;
    }
}
