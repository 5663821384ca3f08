"""Azure Data Studio's back end: run, cancel and explain queries; browse, script and edit objects."""

import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

import ads_probe
from ads_probe import OWNER_URI

PORT, PASSWORD = os.environ["TEST_PORT"], os.environ["MSSQL_SA_PASSWORD"]
SERVICE, LIBRARIES = Path(os.environ["ADS_SERVICE"]), Path(os.environ["ADS_LIBRARIES"])
OPTIONS = {
    "server": f"127.0.0.1,{PORT}",
    "database": "GraphDemo",
    "user": "sa",
    "password": PASSWORD,
    "authenticationType": "SqlLogin",
    "trustServerCertificate": True,
}

PATH_QUERY = """
SELECT STRING_AGG(b.name, '->') WITHIN GROUP (GRAPH PATH) AS path
FROM Person a, friendOf FOR PATH f, Person FOR PATH b
WHERE MATCH(SHORTEST_PATH(a(-(f)->b)+)) AND a.name = 'Jacob'
"""

SHOP = """
IF DB_ID('ads_shop') IS NOT NULL ALTER DATABASE ads_shop SET SINGLE_USER WITH ROLLBACK IMMEDIATE
DROP DATABASE IF EXISTS ads_shop
CREATE DATABASE ads_shop
GO
USE ads_shop
GO
CREATE TABLE customer (id int IDENTITY CONSTRAINT pk_customer PRIMARY KEY, name nvarchar(50) NOT NULL) AS NODE
CREATE TABLE sale (
    id int CONSTRAINT uq_sale UNIQUE,
    customer int CONSTRAINT fk_sale REFERENCES customer,
    total decimal(9, 2) CONSTRAINT df_total DEFAULT 0 CONSTRAINT ck_total CHECK (total >= 0))
CREATE INDEX ix_total ON sale (total)
CREATE SEQUENCE ticket
CREATE SYNONYM client FOR customer
CREATE TYPE code FROM char(3)
CREATE TYPE ids AS TABLE (id int)
CREATE USER clerk WITHOUT LOGIN
GO
CREATE VIEW big_sale AS SELECT id FROM sale WHERE total > 100
GO
CREATE PROCEDURE refund @id int, @total money OUTPUT AS RETURN
GO
CREATE FUNCTION tax (@total money) RETURNS money BEGIN RETURN @total / 5 END
GO
CREATE FUNCTION sales_of (@id int) RETURNS TABLE RETURN SELECT id FROM sale WHERE customer = @id
GO
CREATE TRIGGER on_sale ON sale AFTER INSERT AS RETURN
"""

# Some of the nodes under the database, by their labels.
SHOP_NODES = """
Tables/dbo.customer/Columns/id (PK, int, not null)
Tables/dbo.customer/Columns/name (nvarchar(50), not null)
Tables/dbo.customer/Keys/pk_customer
Tables/dbo.sale/Columns/customer (FK, int, null)
Tables/dbo.sale/Columns/total (decimal(9,2), null)
Tables/dbo.sale/Keys/fk_sale
Tables/dbo.sale/Keys/uq_sale
Tables/dbo.sale/Constraints/ck_total
Tables/dbo.sale/Constraints/df_total
Tables/dbo.sale/Triggers/on_sale
Tables/dbo.sale/Indexes/ix_total (Non-Unique, Non-Clustered)
Tables/dbo.sale/Statistics/ix_total
Views/dbo.big_sale/Columns/id (int, null)
Synonyms/dbo.client
Programmability/Stored Procedures/dbo.refund/Parameters/@total (money, Input/Output, No default)
Programmability/Functions/Scalar-valued Functions/dbo.tax/Parameters/@total (money, Input, No default)
Programmability/Functions/Table-valued Functions/dbo.sales_of
Programmability/Types/User-Defined Data Types/dbo.code
Programmability/Types/User-Defined Table Types/dbo.ids/Columns/id (int, null)
Programmability/Sequences/dbo.ticket
Security/Users/clerk
Security/Schemas/dbo
"""


class Probe(unittest.TestCase):
    def test_opens_a_node_table_and_an_edge_table_and_finds_paths(self):
        for table, column, more in [("dbo.Person", "$node_id_", []), ("dbo.likes", "$from_id_", ["--encrypt"])]:
            command = [
                sys.executable,
                "ads_probe.py",
                "127.0.0.1",
                PORT,
                "sa",
                PASSWORD,
                SERVICE,
                "--lib-dir",
                LIBRARIES,
            ]
            command += ["--database", "GraphDemo", "--table", table, "--query", f"USE GraphDemo {PATH_QUERY}", *more]
            probe = subprocess.run(command, capture_output=True, text=True, check=False)
            assert probe.returncode == 0, probe.stdout + probe.stderr
            assert "row: Mary->Alice->John\n" in probe.stdout
            assert column in probe.stdout


class Studio(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.service = ads_probe.Service(SERVICE, LIBRARIES, self.scratch, self.scratch / "service.log", 60)
        self.addCleanup(self.service.close)
        self.service.request("initialize", {"processId": os.getpid(), "capabilities": {}})
        ads_probe.connect(self.service, OPTIONS)

    def start(self, query):
        self.service.request("query/executeString", {"ownerUri": OWNER_URI, "query": query})

    def test_cancels_a_query_and_runs_the_next(self):
        self.start("WAITFOR DELAY '00:10'")
        time.sleep(1)
        self.service.request("query/cancel", {"ownerUri": OWNER_URI})
        self.service.event("query/complete")
        self.service.drain("query/message")
        ads_probe.run_query(self.service, PATH_QUERY)

    def test_shows_estimated_and_actual_plans(self):
        for option in ["SHOWPLAN_XML", "STATISTICS XML"]:
            self.start(f"SET {option} ON\nGO\n{PATH_QUERY}\nGO\nSET {option} OFF")
            batches = self.service.event("query/complete")["batchSummaries"]
            results = [(batch, result) for batch in batches for result in batch["resultSetSummaries"]]
            ((batch, result),) = [pair for pair in results if pair[1]["specialAction"]["expectYukonXMLShowPlan"]]
            where = {"ownerUri": OWNER_URI, "batchIndex": batch["id"], "resultSetIndex": result["id"]}
            plan = ElementTree.fromstring(
                self.service.request("query/executionPlan", where)["executionPlan"]["content"]
            )
            assert plan.find(".//{http://schemas.microsoft.com/sqlserver/2004/07/showplan}RelOp") is not None

    def open_shop(self):
        ads_probe.run_query(self.service, SHOP)
        self.service.request("connection/changedatabase", {"ownerUri": OWNER_URI, "newDatabase": "ads_shop"})

    def test_scripts_objects_that_can_be_created_again(self):
        self.open_shop()
        objects = [("Table", "customer"), ("Table", "sale"), ("View", "big_sale"), ("UserDefinedFunction", "tax")]
        script = "".join(self.script(kind, name) for kind, name in objects)
        assert "AS NODE" in script
        assert "[total] [decimal](9, 2) NULL" in script
        assert "FOREIGN KEY([customer])\nREFERENCES [dbo].[customer] ([id])" in script
        ads_probe.run_query(
            self.service, f"DROP VIEW big_sale DROP FUNCTION tax DROP TABLE sale, customer\nGO\n{script}"
        )

    def test_writes_select_top_1000(self):
        script = self.script("Table", "Person", operation=0)
        assert "[name]" in script
        ads_probe.run_query(self.service, script)

    def test_reads_the_properties_of_a_database(self):
        properties = self.service.request("admin/getdatabaseinfo", {"ownerUri": OWNER_URI})["databaseInfo"]["options"]
        assert (properties["name"], properties["owner"]) == ("GraphDemo", "sa")

    def script(self, kind, name, operation=1):
        request = {
            "ownerUri": OWNER_URI,
            "scriptDestination": "ToEditor",
            "operation": operation,
            "scriptingObjects": [{"type": kind, "schema": "dbo", "name": name}],
            "scriptOptions": {
                "scriptCreateDrop": "ScriptCreate",
                "typeOfDataToScript": "SchemaOnly",
                "scriptStatistics": "ScriptStatsNone",
                "targetDatabaseEngineEdition": "SqlServerEnterpriseEdition",
                "targetDatabaseEngineType": "SingleInstance",
                "scriptCompatibilityOption": "Script140Compat",
            },
        }
        return self.service.request("scripting/script", request)["script"]

    def test_adds_a_row_in_the_grid(self):
        self.open_shop()
        owner = {"ownerUri": OWNER_URI}
        table = {"schemaName": "dbo", "objectName": "sale", "objectType": "Table", "filters": {"limitResults": 200}}
        self.service.request("edit/initialize", owner | table)
        assert self.service.event("edit/sessionReady")["success"]
        row = self.service.request("edit/createRow", owner)["newRowId"]
        self.service.request("edit/updateCell", owner | {"rowId": row, "columnId": 0, "newValue": "5"})
        self.service.request("edit/commit", owner)
        (saved,) = self.service.request("edit/subset", owner | {"rowStartIndex": 0, "rowCount": 5})["subset"]
        assert [cell["displayValue"] for cell in saved["cells"]] == ["5", "NULL", "0.00"]

    def test_browses_every_folder(self):
        self.open_shop()
        self.service.request("objectexplorer/createsession", {"options": OPTIONS | {"database": "master"}})
        session = self.service.event("objectexplorer/sessioncreated")
        found = set(self.walk(session["sessionId"], session["rootNode"], ""))
        expected = {f"/Databases/ads_shop/{path}" for path in SHOP_NODES.strip().splitlines()} | {"/Security/Logins/sa"}
        assert not expected - found, "\n".join([*sorted(expected - found), "are not among", *sorted(found)])
        # The explorer shows a folder whose query failed as empty, and tells only its log.
        log = "".join(path.read_text() for path in self.scratch.glob("service*.log"))
        assert "SqlException" not in log, log

    def walk(self, session, node, path):
        self.service.request("objectexplorer/expand", {"sessionId": session, "nodePath": node["nodePath"]})
        for child in self.service.event("objectexplorer/expandCompleted")["nodes"] or []:
            label = child["label"]
            yield f"{path}/{label}"
            is_elsewhere = child["nodeType"] == "Database" and label != "ads_shop"
            if not (child["isLeaf"] or is_elsewhere or label.startswith(("sys.", "INFORMATION_SCHEMA."))):
                yield from self.walk(session, child, f"{path}/{label}")
