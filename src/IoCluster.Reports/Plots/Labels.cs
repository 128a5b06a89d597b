using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>How the columns of tables are written in pictures. One that is not listed keeps its name.</summary>
internal static class Labels
{
    /// <summary>What a picture says of whatever it shows below the static transition.</summary>
    public const string PlantedMeaning = "below T_{s}: a planted system, not the model's equilibrium";

    private static readonly Dictionary<string, (string Words, string Symbol)> Known = new()
    {
        ["t"] = ("time", "t"),
        ["T"] = ("temperature", "T"),
        ["T_d"] = ("", "T_{d}"),
        ["epsilon"] = ("", "ε"),
        ["gamma"] = ("coupling", "γ"),
        ["a"] = ("weight", "a"),
        ["b"] = ("weight", "b"),
        ["T0"] = ("initial temperature", "T_{0}"),
        ["T_end"] = ("final temperature", "T_{end}"),
        ["gamma_end"] = ("final coupling", "γ_{end}"),
        ["t_ramp"] = ("length of the ramp", "t_{ramp}"),
        ["t_target"] = ("time to the target", "t_{target}"),
        ["k"] = ("stiffness", "k"),
        ["speedup"] = ("", "speed-up"),
        ["tau_alpha"] = ("relaxation time", "τ_{α}"),
        ["tau_escape"] = ("median first passage", "τ_{escape}"),
        ["tau_last"] = ("last crossing", "τ_{last}"),
        ["tau_int"] = ("integrated time", "τ_{int}"),
        ["c12_peak"] = ("", "peak of C_{12}"),
        ["t_peak"] = ("", "time of the peak of C_{12}"),
        ["lambda_plus"] = ("unstable rate", "λ_{+}"),
        ["tau_kramers"] = ("", "Kramers' time"),
        ["tau_passage"] = ("", "mean passage time"),
        ["gap_real"] = ("", "gap, real part"),
        ["gap_imag"] = ("", "gap, imaginary part"),
        ["entropy_production"] = ("", "entropy production"),
        ["C11"] = ("", "C_{11}"),
        ["C12"] = ("", "C_{12}"),
        ["C21"] = ("", "C_{21}"),
        ["C22"] = ("", "C_{22}"),
        ["chi11"] = ("integrated response", "χ_{11}"),
        ["E1"] = ("", "E_{1}"),
        ["E2"] = ("", "E_{2}"),
        ["x1"] = ("", "x_{1}"),
        ["x2"] = ("", "x_{2}"),
        ["x1_expansion"] = ("", "x_{1} to order γ²"),
        ["x2_expansion"] = ("", "x_{2} to order γ²"),
        ["x2_first_order"] = ("", "x_{2} to order γ"),
    };

    public static string Symbol(string column) => Known.TryGetValue(column, out var label) ? label.Symbol : column;

    public static string OfAxis(string column) =>
        column == "epsilon" ? "ε = T/T_{d} − 1" : $"{Known.GetValueOrDefault(column).Words} {Symbol(column)}".TrimStart();

    /// <summary>Such as "p = 3, T = 0.613". A pure model among mixed ones has "no s", and no weights.</summary>
    public static string Values(IEnumerable<string> columns, IEnumerable<double> values, int digits = 7)
    {
        List<string> parts = [];
        bool followsNone = false;
        foreach ((string column, double value) in columns.Zip(values))
        {
            if (value != Axis.None)
            {
                string number = double.IsPositiveInfinity(value) ? "∞" : Scale.Text(value, digits);
                parts.Add($"{Symbol(column)} = {number}");
            }
            else if (!followsNone || column is not ("a" or "b"))
            {
                parts.Add($"no {Symbol(column)}");
            }

            followsNone = value == Axis.None;
        }

        return string.Join(", ", parts);
    }

    /// <summary>The solver and what is the same throughout the picture.</summary>
    public static string Title(SolverSetup setup, IEnumerable<(string Column, double Value)> constants)
    {
        SolverKind kind = setup.Kind;
        string solver = kind.Model switch
        {
            "pspin" => $"p-spin by {kind.Method}",
            "quench" => $"quench by {kind.Method}",
            _ => kind.Model,
        };
        IEnumerable<string> tables =
            from setting in kind.Settings
            where setting.Table is not null && setup.Values.ContainsKey(setting.Name)
            select $" with a {setting.Name}";
        (string Column, double Value)[] given = [.. constants.Where(constant => constant.Value != Axis.None)];
        string values = Values(given.Select(constant => constant.Column), given.Select(constant => constant.Value));
        return solver + string.Concat(tables) + (values.Length > 0 ? $",  {values}" : "");
    }
}
