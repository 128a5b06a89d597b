using System.Globalization;
using System.Text.RegularExpressions;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>How the columns of tables are written in pictures. One that is not listed keeps its name.</summary>
internal static partial class Labels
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

    /// <summary>The symbol of a column, or those of a product of columns.</summary>
    public static string Symbol(string column)
    {
        if (!Formula.IsCompound(column))
        {
            return Known.TryGetValue(column, out var label) ? label.Symbol : column;
        }

        return PieceOfFormula().Replace(column, piece => piece.Value switch
        {
            "*" => " · ",
            "/" => " / ",
            var power when power.StartsWith('^') => "^{" + power[1..].Replace('-', '−') + "}",
            var name => Symbol(name),
        });
    }

    /// <summary>A coordinate as a picture writes it.</summary>
    public static string Value(double value, int digits = 7) => value switch
    {
        Axis.None => Axis.NoneWord,
        double.PositiveInfinity => "∞",
        _ => Scale.Text(value, digits),
    };

    public static string OfAxis(string column)
    {
        if (column == "epsilon")
        {
            return "ε = T/T_{d} − 1";
        }

        return $"{Known.GetValueOrDefault(column).Words} {Symbol(column)}".TrimStart();
    }

    /// <summary>Such as "p = 3, T = 0.613". A pure model among mixed ones has "no s", and no weights.</summary>
    public static string Values(IEnumerable<string> columns, IEnumerable<double> values, int digits = 7)
    {
        List<string> texts = [];
        bool followsNone = false;
        foreach ((string column, double value) in columns.Zip(values))
        {
            bool isWeightOfNothing = followsNone && column is ("a" or "b");
            if (value != Axis.None)
            {
                texts.Add($"{Symbol(column)} = {Value(value, digits)}");
            }
            else if (!isWeightOfNothing)
            {
                texts.Add($"no {Symbol(column)}");
            }

            followsNone = value == Axis.None;
        }

        return string.Join(", ", texts);
    }

    /// <summary>The legend's name for the curve of each key, with as few digits as keep them apart.</summary>
    public static string[] OfCurves(string[] axes, double[][] keys)
    {
        // Near T_d the first digits of T say nothing.
        int fewestDigits = axes.Contains("T") ? 6 : 4;
        string[] NamesWith(int digits) => [.. keys.Select(key => Values(axes, key, digits))];
        static bool AllDiffer(string[] names) => names.Distinct().Count() == names.Length;
        return Enumerable.Range(fewestDigits, 14).Select(NamesWith).First(AllDiffer);
    }

    /// <summary>The same, with only the axes in some places of the keys.</summary>
    public static string[] OfCurves(string[] axes, double[][] keys, int[] places)
    {
        T[] Picked<T>(T[] all) => [.. places.Select(place => all[place])];
        return OfCurves(Picked(axes), [.. keys.Select(Picked)]);
    }

    /// <summary>The solver, what is the same throughout the picture, and settings that are not the default.</summary>
    public static string Title(SolverSetup setup, IEnumerable<(string Column, double Value)> constants) =>
        Title(SolverName(setup), constants, Settings([setup]));

    public static string Title(string solver, IEnumerable<(string Column, double Value)> constants, string settings)
    {
        (string Column, double Value)[] given = [.. constants.Where(constant => constant.Value != Axis.None)];
        string values = Values(given.Select(constant => constant.Column), given.Select(constant => constant.Value));
        return Prose.Join(",  ", solver, values, settings);
    }

    public static string ModelName(SolverKind kind) => kind.Model == "pspin" ? "p-spin" : kind.Model;

    public static string SolverName(SolverSetup setup)
    {
        SolverKind kind = setup.Kind;
        IEnumerable<string> tables =
            from setting in kind.Settings
            where setting.Table is not null && setup.Values.ContainsKey(setting.Name)
            select $" with a {setting.Name}";
        string method = kind.Model is "pspin" or "quench" ? $" by {kind.Method}" : "";
        return ModelName(kind) + method + string.Concat(tables);
    }

    /// <summary>The settings that are not the default, and the same for all of these that have them.</summary>
    public static string Settings(IReadOnlyList<SolverSetup> setups)
    {
        IEnumerable<string> common =
            from name in Unusual(setups)
            where !Differs(setups, name)
            select SettingText(setups.First(setup => Takes(setup, name)), name);
        return string.Join(", ", common);
    }

    /// <summary>The settings that set one of these apart from the others.</summary>
    public static string OwnSettings(SolverSetup own, IReadOnlyList<SolverSetup> setups)
    {
        // A setting that has no value needs a word only where the solver's name does not tell the sweeps apart.
        bool hasTwin = setups.Count(setup => setup.Kind == own.Kind) > 1;
        bool NeedsWord(string name) => hasTwin || own.Values.ContainsKey(name);
        IEnumerable<string> differing = Unusual(setups).Where(name => Takes(own, name) && Differs(setups, name));
        return string.Join(", ", differing.Where(NeedsWord).Select(name => SettingText(own, name)));
    }

    /// <summary>The names of the settings that are not at their default in one of these. Tables do not count.</summary>
    private static IEnumerable<string> Unusual(IEnumerable<SolverSetup> setups) =>
        setups.SelectMany(Unusual).Distinct();

    private static IEnumerable<string> Unusual(SolverSetup setup)
    {
        foreach (Setting setting in setup.Kind.Settings)
        {
            string? usual = setting.Default is null ? null : setting.Canonical(setting.Default);
            if (setting.Table is null && setup.Values.GetValueOrDefault(setting.Name) != usual)
            {
                yield return setting.Name;
            }
        }
    }

    private static bool Takes(SolverSetup setup, string name) => setup.Kind.Settings.Any(each => each.Name == name);

    private static bool Differs(IEnumerable<SolverSetup> setups, string name)
    {
        IEnumerable<SolverSetup> concerned = setups.Where(setup => Takes(setup, name));
        return concerned.DistinctBy(setup => setup.Values.GetValueOrDefault(name)).Count() > 1;
    }

    private static string SettingText(SolverSetup setup, string name)
    {
        if (!setup.Values.TryGetValue(name, out string? text))
        {
            return $"default {name}";
        }

        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        bool isCount = text.All(char.IsAsciiDigit);
        return $"{name} = {(isNumber && !isCount ? Scale.Text(number) : text)}";
    }

    [GeneratedRegex(@"[*/]|\^[^*/]+|[^*/^]+")]
    private static partial Regex PieceOfFormula();
}
