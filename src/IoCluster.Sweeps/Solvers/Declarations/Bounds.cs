using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Solvers;

/// <summary>The numbers that a parameter allows, both ends included.</summary>
internal readonly record struct Bounds(double Min, double Max, bool Whole = false)
{
    public bool Contains(double value) => value >= Min && value <= Max && (!Whole || double.IsInteger(value));

    public double Check(double value) => Contains(value)
        ? value
        : throw new InputException($"{Numbers.Format(value)} is not allowed: it must be {this}");

    public double Parse(string text) => Check(Numbers.Parse(text));

    public override string ToString()
    {
        string range = $"from {Numbers.Format(Min)} to {Numbers.Format(Max)}";
        return Whole ? $"a whole number {range}" : range;
    }
}
