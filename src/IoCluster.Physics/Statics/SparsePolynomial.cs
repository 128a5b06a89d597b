using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Statics;

/// <summary>
/// A polynomial of few terms, for its signs between 0 and 1. Its lowest power is divided out, which keeps them.
/// </summary>
internal sealed class SparsePolynomial
{
    /// <summary>These reach neighbouring doubles at any root above 10⁻²⁰.</summary>
    private const int MostHalvings = 120;

    private readonly (int Power, double Factor)[] _terms;

    /// <param name="terms">By rising power.</param>
    public SparsePolynomial(IEnumerable<(int Power, double Factor)> terms)
    {
        List<(int Power, double Factor)> kept = [];
        foreach ((int power, double factor) in terms)
        {
            bool hasPower = kept.Count > 0 && kept[^1].Power == power;
            if (hasPower)
            {
                kept[^1] = (power, kept[^1].Factor + factor);
            }
            else
            {
                kept.Add((power, factor));
            }
        }

        kept.RemoveAll(term => term.Factor == 0);
        _terms = [.. kept.Select(term => (term.Power - kept[0].Power, term.Factor))];
    }

    public bool StartsPositive => At(0) > 0;

    /// <summary>
    /// Where the sign changes, in rising order. Between two turning points it does so at most once, and the derivative
    /// has one term less.
    /// </summary>
    public List<double> SignChanges()
    {
        if (_terms.Length < 2)
        {
            return [];
        }

        var derivative = new SparsePolynomial(_terms.Select(term => (term.Power - 1, term.Power * term.Factor)));
        List<double> changes = [];
        double from = 0;
        foreach (double to in derivative.SignChanges().Append(1).Where(end => At(end) != 0))
        {
            if ((At(from) > 0) != (At(to) > 0))
            {
                changes.Add(Root(from, to));
            }

            from = to;
        }

        return changes;
    }

    private double At(double q)
    {
        double sum = 0;
        foreach ((int power, double factor) in _terms)
        {
            sum += factor * Powers.Raise(q, power);
        }

        return sum;
    }

    private double Root(double from, double to)
    {
        bool isLinear = _terms.Length == 2 && _terms[1].Power == 1;
        if (isLinear)
        {
            return -_terms[0].Factor / _terms[1].Factor;
        }

        // The search ends at neighbouring doubles. MathNet reports that as a failure, but sets the root all the same.
        _ = Bisection.TryFindRoot(At, from, to, double.Epsilon, MostHalvings, out double root);
        return root;
    }
}
