namespace IoCluster.Physics.Collocation;

/// <summary>
/// All that depends on the number of copies: how the entries of C are stored and multiplied, and how Newton's equations
/// are solved. The entries are stored in triples of one on the diagonal and two off it. <see cref="Pair{T}"/> has one
/// triple, and <see cref="Group{T}"/> has several. Each pointer below leads to all the triples of its matrix.
/// </summary>
/// <remarks>
/// A panel's own G and k(G) enter the memory integral only where they meet the first cell of the past. So the tested
/// residual is <c>Known + Linear·G + k(G)·Slope</c>, with <c>Linear·G = (T/S) A⁻¹ G′ + G + k·G′</c>.
/// </remarks>
internal unsafe interface ICopies
{
    int Triples { get; }

    /// <summary>So many of the first triples hold a diagonal entry. The others keep 0 in its place.</summary>
    int Diagonals { get; }

    /// <summary>The part of the tested residual that does not depend on the panel.</summary>
    Entries<Lanes>* Known { get; }

    /// <summary>dk/dG at the nodes.</summary>
    Entries<Lanes>* Derivative { get; }

    /// <summary>sum += the matrix product K·G′, where K is given by its maps and G by its samples.</summary>
    void AddKernelTimes(Entries<Block>* kernel, Entries<Samples>* g, Entries<Lanes>* sum);

    /// <summary>sum += the same product, where K is given by its samples and G′ by its maps.</summary>
    void AddTimesSlope(Entries<Samples>* k, Entries<Block>* slope, Entries<Lanes>* sum);

    /// <summary>Sets G at the nodes of the first panel to C ≈ 1 − (T/μ) (1 − exp(−μ A t)), which errs by t³.</summary>
    void GuessFirst(in ReducedEquation equation, double width, Entries<Samples>* g);

    /// <summary>Sets <c>Linear</c> and <c>Slope</c> from the first cell's responses.</summary>
    void SetUp(in ReducedEquation equation, double width, Entries<Block>* kernel, Entries<Block>* slope);

    /// <summary>Forms the Jacobian at the present <see cref="Derivative"/>, and prepares it for solving.</summary>
    void Factor(in ReducedEquation equation);

    /// <summary>Corrects G once. Returns the size of the correction.</summary>
    double Correct(Cell* cell);

    /// <summary>Fills in a panel's expansions and its <see cref="Extent"/> from its cell.</summary>
    void Expand(Panel* panel, Arena arena);
}
