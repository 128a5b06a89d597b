using System.Text;
using System.Text.Json.Nodes;
using IoCluster.Cli.Serving;
using IoCluster.Models;

namespace IoCluster.Cli.Tests.Python;

public sealed class ServeTests
{
    private const string Plain = """{"command": "solve", "options": {"T": 0.7}}""";

    [Fact]
    public async Task The_manuals_request_is_answered_although_the_input_has_ended()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The pipe is made by a Unix shell.");
        using var lab = new Lab();
        string[] manual = File.ReadAllLines(Path.Combine(Lab.Repository, "docs", "python.md"));
        string request = manual.Single(line => line.StartsWith("{\"command\"", StringComparison.Ordinal));
        lab.Write("requests", $"nonsense\n\n{request}");
        string[] piped = ["sh", "-c", "cat requests | \"$@\"", "sh", .. Lab.CommandFor("serve")];

        Tool tool = await lab.Start(piped).ExitsWithAsync(0);

        JsonNode?[] answers = [.. tool.Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line))];
        Assert.Equal(2, answers.Length);
        Assert.Equal(2, (int?)answers[0]?["code"]);
        Assert.Equal(12103.7426, (double?)Column(answers[1], "tau_alpha")[1] ?? 0, 1e-4);
    }

    [Theory]
    [InlineData("{", "not JSON")]
    [InlineData("[1]", "not an object")]
    [InlineData("{}", "the command is missing")]
    [InlineData("""{"command": "plot"}""", "'plot' is not a command")]
    [InlineData("""{"command": "solve", "T": 1}""", "'T' is no part of a request")]
    [InlineData("""{"command": "solve", "options": [1]}""", "'options' must be")]
    public void A_line_that_is_no_request_is_refused_and_the_next_is_answered(string line, string cause)
    {
        Func<string, JsonNode?> ask = NewServer();
        JsonNode? refusal = ask(line);
        Assert.Contains(cause, (string?)refusal?["error"]);
        Assert.Equal(2, (int?)refusal?["code"]);
        Assert.Equal("ok", (string?)Column(ask(Plain), "status")[0]);
    }

    [Theory]
    [InlineData(""" "T": 1, "t": 2 """, "--T is given twice")]
    [InlineData(""" "T": [1, 2], "gamma": [1] """, "equally long")]
    [InlineData(""" "T": [1, 2], "gamma": "1,2" """, "not a range or a list")]
    [InlineData(""" "T": ["1,2"] """, "'1,2' is not a number")]
    [InlineData(""" "T": 1, "tolerance": [1e-6] """, "cannot be an array")]
    [InlineData(""" "T": [1], "epsilon": [1] """, "the same axis")]
    [InlineData(""" "epsilon": [1, -2] """, "--epsilon: -2 gives T")]
    [InlineData(""" "p": [3, 5], "s": 4, "T": 1 """, "at index 1")]
    [InlineData(""" "p": [3, 3.5], "T": 1 """, "a whole number")]
    [InlineData(""" "s": [null, 4], "b": [2, 2], "T": 1 """, "means nothing")]
    [InlineData(""" "s": 4, "b": [null, 2], "T": 1 """, "a number is missing (at index 0")]
    [InlineData(""" "s": 4, "a": [1, 0], "b": 0, "T": 1 """, "at index 1")]
    [InlineData(""" "T": "lin:1..2:2000", "gamma": "lin:1..2:2000" """, "Use a sweep")]
    [InlineData(""" "model": "quench", "T": 1, "protocol": "-" """, "standard input carries the requests")]
    [InlineData(""" "T": 1, "at": [1, -1] """, "too early")]
    [InlineData(""" "T": 1, "at": [] """, "--at: the axis is empty")]
    [InlineData(""" "T": 1, "waiting_time": 1 """, "no curves that depend on it")]
    public void Options_that_make_no_points_are_refused_with_the_cause(string options, string cause)
    {
        JsonNode? refusal = NewServer()($$"""{"command": "curves", "options": { {{options}} } }""");
        Assert.Contains(cause, (string?)refusal?["error"]);
        Assert.Equal(2, (int?)refusal?["code"]);
    }

    /// <summary>A server reads a request that is like the one before in a quicker way, which must not show.</summary>
    [Fact]
    public void An_answer_does_not_depend_on_the_requests_before_it()
    {
        Dictionary<string, string[]> choices = new()
        {
            ["p"] = ["3", "3", "4", "2", "\"3+4\"", "\"3+5\"", "3.5"],
            ["s"] = ["null", "null", "null", "4", "5", "\"none\""],
            ["b"] = ["null", "null", "null", "null", "0", "2"],
            ["epsilon"] = ["0.1", "0.5", "-0.2", "-1", "1e-3", "\"0.1,0.2\""],
            ["gamma"] = ["0", "-0.0", "1", "2.5", "1e7", "\"nan\"", "null"],
            ["threshold"] = ["0.2", "0.3"],
        };
        Dictionary<string, string> options = choices.ToDictionary(choice => choice.Key, choice => choice.Value[0]);
        var random = new Random(18);
        Func<string, JsonNode?> ask = NewServer();
        int solved = 0;
        for (int step = 0; step < 400; step++)
        {
            (string key, string[] values) = choices.ElementAt(random.Next(choices.Count));
            options[key] = values[random.Next(values.Length)];
            string pairs = string.Join(", ", options.Select(option => $"\"{option.Key}\": {option.Value}"));
            string line = $$"""{"command": "solve", "options": { {{pairs}} } }""";
            JsonNode? answer = ask(line);
            Assert.Equal(NewServer()(line)?.ToJsonString(), answer?.ToJsonString());
            solved += answer?["rows"] is null ? 0 : 1;
        }

        Assert.InRange(solved, 40, 360);
    }

    [Fact]
    public void Every_solver_answers_an_array_as_it_answers_its_elements()
    {
        Assert.All(BuiltIn.Catalog.Kinds, kind =>
        {
            var options = new JsonObject { ["model"] = kind.Model, ["method"] = kind.Method, ["threads"] = 2 };
            foreach ((string name, string value) in kind.Probe.Settings ?? new Dictionary<string, string>())
            {
                options[name] = value;
            }

            options["T"] = 1.5;
            options["N"] = kind.Axes.Any(axis => axis.Name == "N") ? 12 : null;
            Func<string, JsonNode?> ask = NewServer();
            IEnumerable<string?> LastRow(JsonNode gamma)
            {
                options["gamma"] = gamma;
                JsonNode? answer = ask($$"""{"command": "solve", "options": {{options.ToJsonString()}} }""");
                Assert.True(answer?["rows"] is not null, answer?.ToJsonString());
                JsonArray columns = answer?["rows"]?.AsArray() ?? [];
                return columns.Select(column => column?["values"]?.AsArray()[^1]?.ToJsonString());
            }

            Assert.Equal(LastRow(0.5), LastRow(new JsonArray(0, 0.5)));
        });
    }

    private static JsonArray Column(JsonNode? answer, string name)
    {
        JsonArray columns = answer?["rows"]?.AsArray() ?? [];
        JsonNode? named = columns.Single(column => (string?)column?["name"] == name);
        return named?["values"]?.AsArray() ?? [];
    }

    private static Func<string, JsonNode?> NewServer()
    {
        var output = new MemoryStream();
        var server = new Server(BuiltIn.Catalog, output, TestContext.Current.CancellationToken);
        return line =>
        {
            output.SetLength(0);
            Assert.Null(server.Answer(line));
            return JsonNode.Parse(Encoding.UTF8.GetString(output.ToArray()));
        };
    }
}
