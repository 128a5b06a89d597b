using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>A real process that serves a dashboard, and a client for it.</summary>
internal sealed partial record Served(Tool Tool, Uri Address)
{
    private static readonly HttpClient Client =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromMinutes(5) };

    public static Task<Served> StartAsync(Lab lab, string folder, string listen = "127.0.0.1:0") =>
        OfAsync(lab.Start($"host dashboard '{folder}' --listen {listen}"));

    /// <summary>Waits until the process has said where its page is.</summary>
    public static async Task<Served> OfAsync(Tool tool)
    {
        await tool.SaysAsync("dashboard: http");
        string? Address() => Printed().Match(tool.Error) is { Success: true } match ? match.Value : null;
        return new Served(tool, new Uri(await Wait.ForAsync(Address, tool)));
    }

    public Task<HttpResponseMessage> SendAsync(string route, string? host = null, HttpMethod? method = null)
    {
        var target = new Uri(Address, route);
        return Client.SendAsync(new HttpRequestMessage(method ?? HttpMethod.Get, target) { Headers = { Host = host } });
    }

    public async Task<string> TextAsync(string route, HttpStatusCode expected = HttpStatusCode.OK, string? host = null)
    {
        using HttpResponseMessage response = await SendAsync(route, host);
        string text = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == expected, $"{route}: {response.StatusCode}, {text}");
        return text;
    }

    /// <summary>Asks until an answer comes from the whole journal and meets a condition.</summary>
    public async Task<JsonNode> AskAsync(string route, Func<JsonNode, bool>? condition = null)
    {
        using var deadline = new CancellationTokenSource(Client.Timeout);
        while (true)
        {
            JsonNode answer = Assert.IsType<JsonObject>(JsonNode.Parse(await TextAsync($"api/{route}")));
            bool isComplete = (bool?)answer["reading"] != true;
            if (isComplete && (condition is null || condition(answer)))
            {
                return answer;
            }

            await Task.Delay(100, deadline.Token);
        }
    }

    /// <summary>Waits until the list has a sweep, and gives that sweep's own page.</summary>
    public async Task<Served> OfSweepAsync(string folder)
    {
        JsonNode? Line(JsonNode list) =>
            list["sweeps"].Items().FirstOrDefault(line => (string?)line?["folder"] == folder);
        JsonNode list = await AskAsync("sweeps", list => Line(list) is not null);
        return this with { Address = new Uri(Address, (string?)Line(list)?["address"]) };
    }

    [GeneratedRegex(@"http://\S+(?=\s)")]
    private static partial Regex Printed();
}

internal static class JsonNumbers
{
    /// <summary>An array of numbers, with NaN for null.</summary>
    public static double[] Numbers(this JsonNode? array) =>
        [.. array.Items().Select(item => (double?)item ?? double.NaN)];

    public static JsonArray Items(this JsonNode? array) => Assert.IsType<JsonArray>(array);
}
