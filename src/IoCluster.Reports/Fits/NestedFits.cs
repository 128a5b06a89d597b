namespace IoCluster.Reports.Fits;

/// <summary>
/// The least-squares fits of some data by its first term, its first two terms, and so on. One pass of Gram and
/// Schmidt's method gives them all, since a further term changes none of the orthogonal directions before it.
/// </summary>
internal sealed class NestedFits
{
    private readonly int _rows;

    /// <summary>Direction k is the sum over j of _mixtures[k][j] times term j.</summary>
    private readonly double[][] _mixtures;

    /// <summary>How much of each direction the data hold.</summary>
    private readonly double[] _shares;

    /// <summary>χ² after each term.</summary>
    private readonly double[] _misfits;

    /// <param name="terms">Each term at every row, over that row's error. The arrays are overwritten.</param>
    /// <param name="data">The same for the data.</param>
    public NestedFits(double[][] terms, double[] data)
    {
        _rows = data.Length;
        int mostTerms = Math.Min(terms.Length, _rows);
        _mixtures = new double[mostTerms][];
        _shares = new double[mostTerms];
        _misfits = new double[mostTerms];
        for (int k = 0; k < mostTerms; k++)
        {
            double[] direction = terms[k];
            double[] mixture = new double[mostTerms];
            mixture[k] = 1;
            for (int earlier = 0; earlier < k; earlier++)
            {
                double overlap = Dot(terms[earlier], direction);
                Subtract(direction, overlap, terms[earlier]);
                Subtract(mixture, overlap, _mixtures[earlier]);
            }

            double length = Math.Sqrt(Dot(direction, direction));
            terms[k] = Array.ConvertAll(direction, entry => entry / length);
            _mixtures[k] = Array.ConvertAll(mixture, entry => entry / length);
            _shares[k] = Dot(terms[k], data);
            Subtract(data, _shares[k], terms[k]);
            _misfits[k] = Dot(data, data);
        }
    }

    /// <summary>
    /// A term's coefficient in the fit by so many terms, with its standard error. That grows with the scatter about
    /// the fit, where the rows' own errors do not explain it.
    /// </summary>
    public Estimate Coefficient(int term, int count)
    {
        double value = 0;
        double variance = 0;
        for (int k = term; k < count; k++)
        {
            value += _mixtures[k][term] * _shares[k];
            variance += _mixtures[k][term] * _mixtures[k][term];
        }

        double scatter = _rows > count ? _misfits[count - 1] / (_rows - count) : 0;
        return new(value, Math.Sqrt(variance * Math.Max(1, scatter)));
    }

    private static double Dot(double[] one, double[] other)
    {
        double sum = 0;
        for (int i = 0; i < one.Length; i++)
        {
            sum += one[i] * other[i];
        }

        return sum;
    }

    private static void Subtract(double[] from, double factor, double[] vector)
    {
        for (int i = 0; i < from.Length; i++)
        {
            from[i] -= factor * vector[i];
        }
    }
}
