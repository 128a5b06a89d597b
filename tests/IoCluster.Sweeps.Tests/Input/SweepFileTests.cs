using System.Text;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Input;

public sealed class SweepFileTests : IDisposable
{
    private const string Clean =
        "# near T_d, at 20 °C\np = [3, 4]\nepsilon = \"log:1e-4..1:5\"\ngamma = [-1, 0.5, \"2..4:1\"]\nt-max = 1000\n";

    private readonly Scratch _scratch = new();

    public static TheoryData<string, byte[]> Savings => new()
    {
        { "BOM", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean)] },
        { "CRLF", Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r\n")) },
        { "CR", Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r")) },
        { "no last newline", Encoding.UTF8.GetBytes(Clean.TrimEnd()) },
        { "UTF-16", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)] },
        { "UTF-16 BE", [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Clean)] },
        { "Latin-1", Encoding.Latin1.GetBytes(Clean) },
        { "capitals", Encoding.UTF8.GetBytes(Clean.ToUpperInvariant()) },
        { "underscores", Encoding.UTF8.GetBytes(Clean.Replace("t-max = 1000", "t_max = 1_000.0")) },
        { "Greek in quotes", Encoding.UTF8.GetBytes(Clean.Replace("gamma", "\"γ\"").Replace("-1", "\"−1\"")) },
        { "line separators in a comment", Encoding.UTF8.GetBytes(Clean + "# a\u2028threshold = 0.5\u2029T = 1\n") },
    };

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Savings))]
    public void A_file_means_the_same_however_it_was_saved(string how, byte[] bytes)
    {
        string[] expected = Meaning(Read(_scratch.Write("clean.toml", Clean)));
        Assert.Equal(expected, Meaning(Read(_scratch.Write($"{how}.toml", bytes))));
    }

    [Theory]
    [InlineData("T = 1\ngama = 2", "line 2", "Did you mean gamma?")]
    [InlineData("temperature = 1", "line 1", "Did you mean T?")]
    [InlineData("T = 1\nepsilon = 1", "line 1", "only one")]
    [InlineData("T = 1\nt = 2", "line 2", "twice")]
    [InlineData("\nT = []", "line 2", "empty")]
    [InlineData("T = -1", "line 1", "from 0.01 to 1000")]
    [InlineData("epsilon = -1", "line 1", "gives T = 0")]
    [InlineData("epsilon = [0, 1e-20]", "line 1", "too close")]
    [InlineData("T = 1\np = 2.5", "line 2", "whole number")]
    [InlineData("T = nan", "line 1", "not a finite number")]
    [InlineData("T = 0,613", "line 1", "decimals take a point")]
    [InlineData("T = [0,613]", "line 1", "decimals take a point")]
    [InlineData("T = 1\ngamma = 0..10:0.1", "line 2", "in quotes")]
    [InlineData("[sweep]\nT = 1", "line 1", "no [sections]")]
    [InlineData("T = 2024-01-02", "line 1", "must be a number")]
    [InlineData("T = 1\nsamples = 4", "line 2", "does not use it")]
    [InlineData("T = 1\nmodel = \"stagd\"", "line 2", "Did you mean staged?")]
    [InlineData("T = 1\nthreshold = 1", "line 2", "from 0.01 to 0.99")]
    [InlineData("points = \"C:\\Users\\ann.csv\"", "line 1", "write a path with /")]
    [InlineData("points = \"lists\\new.csv\"", "line 1", "write a path with /")]
    [InlineData("T = .5", "line 1", "write 0.5 for .5")]
    [InlineData("T = 1\ngamma = -2. # low", "line 2", "2.0 for 2.")]
    [InlineData("T = [0.7, .8]", "line 1", "write 0.5 for .5")]
    [InlineData("T = [\n  0.7,\n  1.e-1,\n]", "line 3", "write 0.5 for .5")]
    [InlineData("T = 1\nγ = 2", "line 2", "Retype 'γ'")]
    [InlineData("T = 1\ngamma = −2", "line 2", "Retype '−' (U+2212)")]
    [InlineData("T = “1..2:1”", "line 1", "Retype '“'")]
    [InlineData("T\u00A0= 1", "line 1", "(U+00A0)")]
    [InlineData("T = 1\u2028gamma = 2", "line 1", "(U+2028)")]
    public void A_mistake_is_refused_with_its_file_and_line(string text, string line, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read(_scratch.Write("bad.toml", text))).Message;
        Assert.Contains($"bad.toml, {line}", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Text_that_cannot_be_decoded_is_refused_where_it_matters()
    {
        byte[][] files = [Encoding.Unicode.GetBytes(Clean), Encoding.Latin1.GetBytes("points = \"données.csv\"")];
        Assert.All(files, bytes => Assert.Contains(
            "as UTF-8", Assert.Throws<InputException>(() => Read(_scratch.Write("bad.toml", bytes))).Message));
    }

    [Fact]
    public void A_file_past_the_limit_is_refused()
    {
        string path = _scratch.Write("big.toml", Clean + new string('#', SweepFile.MaxLength));
        Assert.Contains("1 MB", Assert.Throws<InputException>(() => Read(path)).Message);
    }

    [Fact]
    public void Options_override_the_file_and_T_replaces_epsilon()
    {
        Request file = SweepFile.Parse(Clean, "a.toml", Sweep.Keys(Toys.Catalog));
        Request options = Request.Of(("T", "2"), ("gamma", "7"));
        Sweep sweep = Sweep.From(Toys.Catalog, Sweep.Override(Toys.Catalog, file, options));
        Assert.Equal(Meaning(Toys.Sweep(("p", "3,4"), ("T", "2"), ("gamma", "7"), ("t-max", "1e3"))), Meaning(sweep));
    }

    [Fact]
    public void Any_file_is_refused_or_gives_a_sweep_that_its_folder_reads_back()
    {
        var random = new Random(3);
        int read = 0;
        for (int i = 0; i < 4000; i++)
        {
            string text = Mutations.Of(Clean, random);
            Sweep? sweep = null;
            Exception? error = Record.Exception(
                () => sweep = Sweep.From(Toys.Catalog, SweepFile.Parse(text, "a.toml", Sweep.Keys(Toys.Catalog))));
            Assert.True(error is null or InputException, $"{text}: {error}");
            if (sweep is { Points.Count: < 1000 })
            {
                Request saved = SweepFile.Parse(sweep.FileText, "b.toml", Sweep.Keys(Toys.Catalog));
                Assert.Equal(Meaning(sweep), Meaning(Sweep.From(Toys.Catalog, saved)));
                read++;
            }
        }

        Assert.InRange(read, 100, 3900);
    }

    private static Sweep Read(string path) => Sweep.From(Toys.Catalog, SweepFile.Read(path, Sweep.Keys(Toys.Catalog)));

    private static string[] Meaning(Sweep sweep)
    {
        string TextOf(int point) => string.Join(' ', sweep.Points.CoordinatesAt(point));
        return [.. sweep.Setup.Values.Values, .. Enumerable.Range(0, (int)sweep.Points.Count).Select(TextOf)];
    }
}
