namespace IoCluster.Physics.Decimation;

/// <summary>
/// A matrix function on an even grid. Besides its values it keeps each interval's true mean through every decimation,
/// because the first intervals come to hide a decay that is far faster than the step.
/// </summary>
internal sealed class GridFunction(int intervals)
{
    public Matrix2[] Values { get; } = new Matrix2[intervals + 1];

    /// <summary>At j, the mean from point j − 1 to point j.</summary>
    public Matrix2[] Means { get; } = new Matrix2[intervals + 1];

    /// <summary>At j, the value at j less the value at j − 1.</summary>
    public Matrix2[] Changes { get; } = new Matrix2[intervals + 1];

    public void Append(int n, Matrix2 value)
    {
        Values[n] = value;
        Means[n] = 0.5 * (Values[n - 1] + value);
        Changes[n] = value - Values[n - 1];
    }

    /// <summary>Keeps every other point of a full grid.</summary>
    public void Decimate()
    {
        for (int j = 1; j <= intervals / 2; j++)
        {
            Values[j] = Values[2 * j];
            Means[j] = 0.5 * (Means[(2 * j) - 1] + Means[2 * j]);
            Changes[j] = Values[j] - Values[j - 1];
        }
    }

    /// <summary>The cubic through the points n − 3 to n, at <paramref name="s"/> steps from n.</summary>
    public Matrix2 Near(int n, double s)
    {
        Matrix2 second = Changes[n] - Changes[n - 1];
        Matrix2 third = second - (Changes[n - 1] - Changes[n - 2]);
        return Values[n] + (s * (Changes[n] + ((s + 1) / 2 * (second + ((s + 2) / 3 * third)))));
    }
}
