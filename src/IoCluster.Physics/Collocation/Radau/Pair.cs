using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Two copies. C₂₂ equals C₁₁, so one triple holds all of C. This is the path that is tuned for speed.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe struct Pair<T>(Arena scratch) : ICopies
    where T : unmanaged, IRegister<T>
{
    private readonly PairNewton<T> _newton = new(scratch);

    public int Triples => 1;

    public int Diagonals => 1;

    public Entries<Lanes>* Known => _newton.Known;

    public Entries<Lanes>* Derivative => _newton.Derivative;

    [MethodImpl(AggressiveInlining)]
    public void AddKernelTimes(Entries<Block>* kernel, Entries<Samples>* g, Entries<Lanes>* sum) =>
        Loops<T>.AddKernelTimes(kernel, g, sum);

    [MethodImpl(AggressiveInlining)]
    public void AddTimesSlope(Entries<Samples>* k, Entries<Block>* slope, Entries<Lanes>* sum) =>
        Loops<T>.AddTimesSlope(k, slope, sum);

    /// <summary>On C₁₁ + iC₁₂, A acts like the number 1 − iγ.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void GuessFirst(in ReducedEquation equation, double width, Entries<Samples>* g)
    {
        double amplitude = equation.Temperature / equation.Mu;
        for (nint slice = 0; slice < Loops<T>.Slices; slice++)
        {
            // a + ib = exp(z) − 1 by Horner's rule, with z = −μ (1 − iγ) t.
            T real = -equation.Mu * width * ((T*)Tables.Instance.Nodes)[slice];
            T imaginary = -equation.Gamma * real;
            T a = 0;
            T b = 0;
            for (int n = PanelSolver.GuessOrder; n > 0; n--)
            {
                T nextA = (((a + 1) * real) - (b * imaginary)) * (1.0 / n);
                b = (((a + 1) * imaginary) + (b * real)) * (1.0 / n);
                a = nextA;
            }

            ((T*)&g->E11)[slice] = g->E11.Start + (amplitude * a);
            ((T*)&g->E12)[slice] = amplitude * b;
            ((T*)&g->E21)[slice] = -amplitude * b;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void SetUp(in ReducedEquation equation, double width, Entries<Block>* kernel, Entries<Block>* slope) =>
        _newton.SetUp(equation, width, kernel, slope);

    [MethodImpl(AggressiveInlining)]
    public void Factor(in ReducedEquation equation) => _newton.Factor(equation);

    [MethodImpl(AggressiveInlining)]
    public double Correct(Cell* cell) => _newton.Correct(cell);

    [MethodImpl(AggressiveOptimization)]
    public void Expand(Panel* panel, Arena arena)
    {
        panel->Triples = &panel->G;
        Loops<T>.Map(Tables.Instance.Expansions, panel->Cell->G, &panel->G);
        Loops<T>.Map(Tables.Instance.Expansions, panel->Cell->Kernel, &panel->Kernel);
        panel->Extent = new Extent(&panel->G);
        panel->KernelExtent = new Extent(&panel->Kernel);
        panel->Aside = double.MaxNative(Math.Abs(panel->G.E12.AtEnd), Math.Abs(panel->G.E21.AtEnd));
    }
}
